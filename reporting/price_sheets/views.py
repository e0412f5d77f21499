"""Preparing, publishing and withdrawing price sheets and the notice."""

from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.downloads import download
from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import typed
from registers.ledger.position import Position
from registers.months import months_of
from registers.pages.editing import latest_or_404
from registers.pages.parameters import link, month_in
from registers.recording import author_name
from registers.refusals import Refused
from reporting.exports.provenance import last_written
from reporting.price_sheets import publishing
from reporting.price_sheets.content import Content, Offer, notice_content, sheet_content
from reporting.price_sheets.forms import CustomerForm, quantity_field
from reporting.price_sheets.layout import lay_out, period_of
from reporting.price_sheets.models import Publication
from reporting.price_sheets.words import unnamed
from reporting.safeguard.parameters import chosen
from reporting.safeguard.usage import categories_in_force, places_in_use
from reporting.year.remedies import remedies
from tariffs.method.inputs import Inputs
from tariffs.method.trace import Incomplete
from tariffs.results.years import inputs_for

SHEETS_A_PAGE = 50


def _choices(request: HttpRequest, inputs: Inputs, year: int) -> dict[str, Any]:
    """An excluded network is outside the cap, but it has prices too."""
    calendar = months_of(year)
    found = (inputs.network(code, month) for code in sorted(inputs.networks) for month in calendar)
    networks = {network.code: network.name for network in found if network}
    return {
        "year": year,
        "networks": networks,
        "network": chosen(request, "network", networks, next(iter(networks), "")),
        "months": calendar,
        "first": month_in(request, year, "first") or calendar[0],
        "last": month_in(request, year, "last") or calendar[2],
    }


def _again(row: Publication) -> str:
    """The address that prepares the same sheet from today's register."""
    offers = [str(Offer(offer["category"], offer["contract_type"])) for offer in row.content["offers"]]
    period = {"first": row.content["first_month"], "last": row.content["last_month"]}
    url = link("price_sheet", row.operator_id, row.first_month.year, network=row.network, **period)
    return f"{url}&{urlencode({'offer': offers, **_example_query(row.content)}, doseq=True)}"


def _asked_quantities(content: Content) -> dict[str, str | None]:
    """By form field. A sheet of `format` 1 has none."""
    return {
        quantity_field(offer["contract_type"], name): charge["asked_quantity"]
        for offer in content["offers"]
        for name, charge in offer.get("charges", {}).items()
        if charge["is_asked"]
    }


def _example_query(content: Content) -> dict[str, str]:
    example = content.get("example", {})
    figures = {"kwh": example.get("heat_kwh"), "kw": example.get("power_kw"), **_asked_quantities(content)}
    return {name: typed(Decimal(text)) for name, text in figures.items() if text}


def _to_improve(request: HttpRequest, content: Content, form: CustomerForm) -> dict[str, Any]:
    """What the operator can still add, to be shown beside the preview."""
    here = request.get_full_path()
    return {
        "quantities": [form[name] for name in _asked_quantities(content)],
        "unbilled": sorted({offer["contract_type"] for offer in content["offers"] if not offer["bill"]}),
        "unnamed": [
            (name, symbols, link("contract_names", content["operator"], contract_type=name, next=here))
            for name, symbols in unnamed(content).items()
        ],
    }


@guarded(Right.READ)
def price_sheets(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    inputs = inputs_for(Position.at(vat), year)
    rows = publishing.public(vat).filter(first_month__year=year)
    page = Paginator(rows.filter(kind=Publication.Kind.PRICE_SHEET), SHEETS_A_PAGE).get_page(request.GET.get("page"))
    safeguard = year in inputs.safeguard_years
    context = {
        **_choices(request, inputs, year),
        "vat": vat,
        "has_contracts": bool(inputs.terms),
        "page": page,
        "sheets": [(row, period_of(row.content), _again(row), row.content["safeguard"] != safeguard) for row in page],
        "safeguard": safeguard,
        "notice": rows.filter(kind=Publication.Kind.NOTICE).first(),
        "public_address": request.build_absolute_uri(link("public_index", vat)),
    }
    return render(request, "price_sheets/list.html", context)


@guarded(Right.READ, post=Right.MANAGE)
def price_sheet(request: HttpRequest, vat: str, year: int) -> HttpResponseBase:
    """Without `?offer=`, the sheet has the contract types for which the network has drivers, this year or the last."""
    position = Position.at(vat)
    inputs = inputs_for(position, year)
    context = {**_choices(request, inputs, year), "vat": vat}
    network, categories = context["network"], categories_in_force(inputs, year)
    types = sorted({term.contract_type for term in inputs.terms if term.unit})
    possible = [Offer(category, name) for category in categories for name in types]
    asked = set(request.GET.getlist("offer"))
    if not asked:
        used = places_in_use(position, year - 1, year).items()
        asked = {str(Offer(at.category, name)) for name, places in used for at in places if at.network == network}
    offers = [offer for offer in possible if str(offer) in asked]
    context["choices"] = [
        (name, [(offer, offer in offers) for offer in possible if offer.category == code])
        for code, name in categories.items()
    ]
    form = context["customer"] = CustomerForm(request.GET, inputs.terms)
    if not form.is_valid():
        context["quantities"] = [form[name] for name in form.charges if name in request.GET]
        return render(request, "price_sheets/sheet.html", context)
    try:
        content = sheet_content(position, network, context["first"], context["last"], offers, form.customer())
    except Refused as refusal:
        context["problems"] = refusal.problems
    except Incomplete as lack:
        context["missing"] = remedies(vat, year, lack.gaps)
    else:
        return _offer(
            request, position, content, "price_sheets/sheet.html", context | _to_improve(request, content, form)
        )
    return render(request, "price_sheets/sheet.html", context)


@guarded(Right.READ, post=Right.MANAGE)
def safeguard_notice(request: HttpRequest, vat: str, year: int) -> HttpResponseBase:
    position = Position.at(vat)
    return _offer(
        request, position, notice_content(position, year), "price_sheets/draft.html", {"vat": vat, "year": year}
    )


def _offer(
    request: HttpRequest, position: Position, content: Content, template: str, context: dict[str, Any]
) -> HttpResponseBase:
    """Shows the content, hands it over as a PDF, or publishes it if it is still what the manager read."""
    if request.method == "POST":
        if request.POST.get("read") == publishing.fingerprint(content):
            publishing.publish(content, author=author_name(request.user), at=timezone.now())
            messages.success(request, _("Pubblicato: la pagina è ora visibile a chiunque ne abbia l’indirizzo."))
            return redirect("price_sheets", context["vat"], context["year"])
        messages.warning(request, _("Nel frattempo i dati sono cambiati: rileggi l’anteprima e pubblica di nuovo."))
    elif request.GET.get("format") == "pdf":
        from reporting.price_sheets.pdf import content_pdf  # loads Typst

        pdf = content_pdf(content, last_written(position))
        return download(request, pdf, publishing.file_name(content), position.operator)
    before = publishing.published_version(content)
    draft = {
        "layout": lay_out(content),
        "fingerprint": publishing.fingerprint(content),
        "published": before,
        "unchanged": before is not None and before.content == content,
    }
    return render(request, template, {**context, **draft})


@guarded(post=Right.MANAGE)
def withdraw_publication(request: HttpRequest, vat: str, pk: int) -> HttpResponse:
    publication = latest_or_404(Publication, vat, pk)
    publishing.withdraw(publication, author=author_name(request.user))
    messages.success(request, _("Ritirato: la pagina pubblica non è più visibile. Resta nello storico."))
    return redirect("price_sheets", vat, publication.first_month.year)

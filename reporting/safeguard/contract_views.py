"""The list of contract types, their editor, and the ready templates."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.dated import start_of
from registers.ledger.position import Position
from registers.months import FIRST_YEAR
from registers.pages.forms import show_problems
from registers.pages.parameters import link
from registers.recording import author_name
from registers.refusals import Problem, Refused
from reporting.safeguard.draft import Draft, as_typed
from reporting.safeguard.editor import ProfileForm
from reporting.safeguard.parameters import chosen, usual_year
from reporting.safeguard.template_form import TemplateForm
from reporting.safeguard.usage import Profiles, places_in_use
from tariffs.contracts.catalogue import TEMPLATES
from tariffs.contracts.models import ContractProfile, IndexValue, Term
from tariffs.contracts.monthly import Place, in_reading_order
from tariffs.contracts.operations import contract_revision, save_contract
from tariffs.contracts.ready import apply_template
from tariffs.formulas.editing import MAX_ROWS
from tariffs.method import inputs
from tariffs.method.contracts import Contract, contracts_of
from tariffs.method.quantities import VARIABLES, days_in_doubt
from tariffs.method.safeguard import REGISTER_NAMES
from tariffs.method.series import SERIES
from tariffs.results.years import open_years, years_with_rules

TYPES_A_PAGE = 50


@guarded(Right.READ)
def contracts(request: HttpRequest, vat: str) -> HttpResponse:
    position, year = Position.at(vat), usual_year(request)
    places = places_in_use(position, year, year)
    known = REGISTER_NAMES | set(position.current(IndexValue).values_list("name", flat=True).distinct())
    types = [
        {
            "name": name,
            "charges": sorted({(t.name, t.unit) for terms in found.versions.values() for t in terms if t.unit}),
            "unknown": sorted(found.outside_names() - known),
            "networks": sorted({place.network for place in places.get(name, ())}),
            "by_point": any(term.quantity for terms in found.versions.values() for term in terms),
            "days_in_doubt": any(days_in_doubt(term) for terms in found.versions.values() for term in terms),
        }
        for name, found in sorted(contracts_of(position.rows(Term, inputs.Term)).items())
    ]
    page = Paginator(types, TYPES_A_PAGE).get_page(request.GET.get("page"))
    groups = {
        _("Modelli pronti, dai consumi delle utenze"): [t for t in TEMPLATES.values() if t.shape],
        _("Altri modelli pronti"): [t for t in TEMPLATES.values() if not t.shape],
    }
    context = {"vat": vat, "year": year, "page": page, "groups": groups}
    return render(request, "safeguard/contracts.html", context)


@guarded(Right.ENTER, post=Right.ENTER)
def contract(request: HttpRequest, vat: str) -> HttpResponse:
    """`?contract_type=` edits that type, and `?copy=` starts a new one from it."""
    position = Position.at(vat)
    terms = list(position.current(Term).order_by("id"))
    names = {term.contract_type for term in terms}
    name = chosen(request, "contract_type", names, "")
    source = name or chosen(request, "copy", names, "")
    stored, profile = _in_order([term for term in terms if term.contract_type == source]), Profiles(position)[source]
    posted = request.POST if request.method == "POST" else None
    initial = {**profile.values(), "contract_type": name, "seen": contract_revision(vat, name) if name else 0}
    form = ProfileForm(posted, initial=initial)
    form.fields["contract_type"].disabled = bool(name)
    draft = Draft(
        vat, name or request.POST.get("contract_type", "").strip(), posted or as_typed(stored, profile.meanings)
    )
    if form.is_valid() and _save(request, draft, form, profile, withdraw=bool(name) and "withdraw" in request.POST):
        return redirect("contracts", vat)
    used = places_in_use(position, usual_year(request), usual_year(request)).get(source, [Place()])[0]
    context = {
        **_preview(request, draft, posted or QueryDict(), used),
        "name": name,
        "form": form,
        "stored": stored if name else [],
        "series": {code: series for code, series in SERIES.items() if code != "CE"},
        "max_rows": MAX_ROWS,
        "variables": VARIABLES,
    }
    return render(request, "safeguard/editor.html", context)


def _in_order(terms: list[Term]) -> list[Term]:
    order = in_reading_order(Contract(term.plain() for term in terms))
    return sorted(terms, key=lambda term: (order.index(term.name), start_of(term)))


def _save(request: HttpRequest, draft: Draft, form: ProfileForm, before: ContractProfile, *, withdraw: bool) -> bool:
    if not withdraw and not (draft.is_sound and draft.rows):
        empty = _("Scrivi almeno una voce, con nome e formula.")
        form.add_error(None, empty if draft.is_sound else _("Nulla è stato registrato: correggi le voci segnalate."))
        return False
    given, read = form.cleaned_data, Contract(draft.plain).outside_names()
    profile = ContractProfile(
        operator_id=draft.vat,
        contract_type=draft.contract_type,
        description=given["description"].replace("\r\n", "\n"),
        tolerance_percent=given["tolerance_percent"],
        meanings={**{name: text for name, text in before.meanings.items() if name in read}, **draft.meanings()},
    )
    terms = [] if withdraw else list(draft.rows.values())
    try:
        outcome = save_contract(
            profile, terms, author=author_name(request.user), reason=given["reason"], seen=given["seen"]
        )
    except Refused as refusal:
        no_reason = Problem(_("Stai cambiando dati già registrati: indica il motivo."), field="reason")
        others = draft.place_problems(refusal.problems)
        form.add_error(None, _("Nulla è stato registrato."))
        show_problems(form, dict.fromkeys(no_reason if problem.code == "reason" else problem for problem in others))
        return False
    messages.success(request, _("Registrato.") if outcome.entries else _("Nulla è cambiato."))
    return True


def _preview(request: HttpRequest, draft: Draft, data: QueryDict, usual: Place) -> dict[str, Any]:
    years = open_years(years_with_rules())
    asked = (data.get("year"), str(usual_year(request)))
    year = next((year for text in asked for year in years if str(year) == text), max(years, default=FIRST_YEAR))
    place = Place(data.get("network", usual.network), data.get("category", usual.category))
    return {**draft.preview(year, place), "vat": draft.vat, "years": years, "terms": draft.forms}


@guarded(post=Right.ENTER)
def contract_preview(request: HttpRequest, vat: str) -> HttpResponse:
    """Records nothing."""
    context = _preview(request, Draft(vat, "", request.POST), request.POST, Place())
    return render(request, "safeguard/editor_update.html", context)


@guarded(Right.ENTER, post=Right.ENTER)
def contract_template(request: HttpRequest, vat: str) -> HttpResponse:
    template = TEMPLATES[chosen(request, "template", TEMPLATES, next(iter(TEMPLATES)))]
    form = TemplateForm(template, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            facts = form.facts(vat)
            apply_template(template, vat, facts, author=author_name(request.user))
        except Refused as refusal:
            show_problems(form, refusal.problems)
        else:
            count = sum(isinstance(fact, ContractProfile) for fact in facts)
            done = ngettext("Creata %(count)s tipologia.", "Create %(count)s tipologie.", count)
            if template.shape:
                done = _("Corrispettivi registrati. Le loro quantità si calcolano dai consumi delle utenze.")
            messages.success(request, done % {"count": count})
            return redirect("contracts", vat)
    context = {"form": form, "template": template, "back": link("contracts", vat)}
    return render(request, "safeguard/template.html", context)

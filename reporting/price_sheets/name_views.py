"""The page that names a contract type's charges, terms and indices in words."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.formats import formula
from registers.ledger.position import Position
from registers.pages.forms import show_problems
from registers.pages.parameters import link, one_of, way_back
from registers.recording import author_name, record
from registers.refusals import Refused
from reporting.price_sheets.forms import NamesForm
from reporting.safeguard.usage import Profiles
from tariffs.contracts.models import IndexValue, Term
from tariffs.contracts.monthly import in_reading_order
from tariffs.method import inputs
from tariffs.method.contracts import Contract, contracts_of


@guarded(Right.ENTER, post=Right.ENTER)
def contract_names(request: HttpRequest, vat: str) -> HttpResponse:
    position = Position.at(vat)
    contracts = contracts_of(position.rows(Term, inputs.Term))
    name = one_of(request, "contract_type", contracts) or min(contracts, default="")
    if not name:
        raise Http404
    profile, back = Profiles(position)[name], way_back(request, link("contracts", vat))
    form = NamesForm(request.POST or None, profile, _symbols(position, contracts[name]))
    if form.is_valid():
        revision = profile.revised(meanings=form.meanings())
        revision.operator_id, revision.seen = vat, form.cleaned_data["seen"]
        try:
            record([revision], author=author_name(request.user), reason=_("Nomi in parole per i listini"))
        except Refused as refusal:
            show_problems(form, refusal.problems)
        else:
            messages.success(request, _("Registrato."))
            return redirect(back)
    page = {
        "form": form,
        "back": back,
        "title": _("Nomi in parole: «%(type)s»") % {"type": name},
        "lead": _("Scrivi come li chiameresti parlando con un cliente: compaiono nei listini al posto delle sigle."),
    }
    return render(request, "forms/page.html", page)


def _symbols(position: Position, contract: Contract) -> dict[str, str]:
    """Charges first."""
    terms = [contract.versions[name][-1] for name in reversed(in_reading_order(contract))]
    found = {
        term.name: " · ".join(filter(None, (term.unit, formula(term.formula))))
        for term in sorted(terms, key=lambda term: not term.unit)
    }
    indices = position.current(IndexValue).filter(name__in=contract.outside_names()).order_by("name")
    for name, unit in indices.values_list("name", "unit").distinct():
        found[name] = " · ".join(filter(None, (_("Indice del contratto"), unit)))
    return found

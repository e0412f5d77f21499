"""The page that gives a year its own formula for a kind of area: `?area=`, else the areas without gas."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.doubts.doubt import Doubted
from registers.masterdata.models import Network
from registers.months import months_of
from registers.pages.forms import show_problems
from registers.pages.parameters import link, one_of
from registers.pages.questions import asked, ticked
from registers.recording import author_name, record
from registers.refusals import Refused
from reporting.rule_editor.draft import RuleDraft, SavingForm, as_typed
from reporting.rule_editor.trial import ExampleForm, trial
from tariffs.formulas.editing import MAX_ROWS
from tariffs.method.built_in import built_in_rows
from tariffs.method.own_formula import CELL_NAMES, RESULT
from tariffs.method.rules import DEFINITIONS, OTHER_AREA, Rules
from tariffs.method.series import SERIES
from tariffs.rules.models import RuleFormula
from tariffs.rules.views import rules_or_404


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def rule_formula(request: HttpRequest, year: int) -> HttpResponse:
    rules, area = _subject(request, year)
    stored = RuleFormula.objects.current(None).filter(year=year, area=area).first()
    posted = request.POST if request.method == "POST" else None
    earlier = RuleFormula.objects.current(None).filter(year=year - 1, area=area).first()
    source = earlier.plain() if earlier and "copy" in request.GET else rules.formulas.get(area)
    start = source.rows if source else built_in_rows(rules, area)
    draft = _draft(rules, area, posted or as_typed(start))
    form = SavingForm(posted, initial={"seen": stored.pk if stored else 0})
    page = _preview(rules, area, draft, posted or QueryDict())
    if form.is_valid():
        withdrawal = stored.withdrawal() if stored and "withdraw" in request.POST else None
        if not (withdrawal or draft.is_sound):
            form.add_error(None, _("Nulla è stato registrato: correggi le voci segnalate."))
        elif _save(request, withdrawal or RuleFormula.of_rows(year, area, draft.rows), form, page):
            return redirect("rule_set", year)
    page |= {
        "form": form,
        "stored": stored,
        "area": Network.Area(area).label,
        "preview_url": link("rule_formula_preview", year, area=area),
        "copy_url": earlier and link("rule_formula", year, area=area, copy=1),
        "max_rows": MAX_ROWS,
        "cell_names": CELL_NAMES,
        "constants": {symbol: known for symbol, known in DEFINITIONS.items() if symbol in rules.constants},
        "series": {code: series for code, series in SERIES.items() if code != RESULT},
    }
    return render(request, "rules/editor.html", page)


@guarded(post=Right.ADMINISTER)
def rule_formula_preview(request: HttpRequest, year: int) -> HttpResponse:
    """Records nothing."""
    rules, area = _subject(request, year)
    page = _preview(rules, area, _draft(rules, area, request.POST), request.POST)
    return render(request, "rules/editor_update.html", page)


def _subject(request: HttpRequest, year: int) -> tuple[Rules, str]:
    return rules_or_404(year), one_of(request, "area", Network.Area.values) or OTHER_AREA


def _draft(rules: Rules, area: str, data: QueryDict) -> RuleDraft:
    return RuleDraft(data, [row.formula for row in rules.formulas[area].rows] if area in rules.formulas else [])


def _preview(rules: Rules, area: str, draft: RuleDraft, data: QueryDict) -> dict[str, Any]:
    example = ExampleForm(data)
    page = {"year": rules.year, "months": months_of(rules.year), "draft": draft, "example": example}
    return page | trial(rules, area, draft.rows, example) if draft.can_be_priced and example.is_valid() else page


def _save(request: HttpRequest, formula: RuleFormula, form: SavingForm, page: dict[str, Any]) -> bool:
    formula.seen = form.cleaned_data["seen"]
    try:
        outcome = record(
            [formula], author=author_name(request.user), reason=form.cleaned_data["reason"], agreed=ticked(request)
        )
    except Doubted as doubted:
        page["asked"] = asked(doubted.questions)
        return False
    except Refused as refusal:
        form.add_error(None, _("Nulla è stato registrato."))
        show_problems(form, refusal.problems)
        return False
    messages.success(request, _("Registrato.") if outcome.entries else _("Nulla è cambiato."))
    return True

"""An administrator's word that a year's constants are those of the deliberation, whose text is kept with them."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.evidence.attaching import attach
from registers.evidence.forms import DocumentField
from registers.files.store import Upload
from registers.formats import exact
from registers.pages.forms import form_field, show_problems
from registers.recording import Outcome, author_name, record
from registers.refusals import Problem, Refused
from tariffs.method.rules import DEFINITIONS
from tariffs.rules.models import RuleSet


def to_confirm(rule_set: RuleSet) -> list[str]:
    """A constant that differs from the shipped one stays marked as such, whatever is attached."""
    constants = rule_set.rules().constants
    return [name for name in DEFINITIONS if name in constants and constants[name].status in ("assumed", "secondary")]


@transaction.atomic
def confirm_rule_set(rule_set: RuleSet, text: Upload, *, basis: str, symbols: Collection[str], author: str) -> Outcome:
    """`rule_set` is the very revision that was compared with the text: a later one refuses the confirmation."""
    if not symbols or not set(symbols) <= set(to_confirm(rule_set)):
        message = _("Scegli almeno una costante, tra quelle presunte o da fonte secondaria.")
        raise Refused([Problem(message, field="symbols")])
    confirmed = {"source": f"{basis[:280]} (testo allegato)", "status": "text"}
    constants = {name: item | confirmed if name in symbols else item for name, item in rule_set.constants.items()}
    revision = rule_set.revised(basis=basis, constants=constants)
    outcome = record([revision], author=author, reason=f"Regole confermate sul testo allegato: {text.stored_name}")
    attach(None, text, author=author, subject=revision if outcome.entries else rule_set, note=basis)
    return outcome


class ConfirmationForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)
    file = DocumentField(label=gettext_lazy("Testo della deliberazione"))
    basis = form_field(RuleSet.field("basis"), help_text=gettext_lazy("Diventa la fonte delle costanti confermate."))
    symbols = forms.MultipleChoiceField(
        label=gettext_lazy("Costanti che hai ritrovato nel testo"),
        widget=forms.CheckboxSelectMultiple,
        help_text=gettext_lazy("Togli la spunta a quelle che il testo non riporta, o riporta con un altro valore."),
    )

    def __init__(self, data: Any = None, files: Any = None, *, rule_set: RuleSet) -> None:
        rules, symbols = rule_set.rules(), to_confirm(rule_set)
        super().__init__(data, files, initial={"revision": rule_set.pk, "basis": rule_set.basis, "symbols": symbols})
        self.fields["symbols"].choices = [  # type: ignore[attr-defined]
            (name, f"{_(DEFINITIONS[name].label)}: {name} = {exact(rules[name])} {DEFINITIONS[name].unit}")
            for name in symbols
        ]


@guarded(Right.ADMINISTER, post=Right.ADMINISTER)
def confirm_rules(request: HttpRequest, year: int) -> HttpResponse:
    current, back = get_object_or_404(RuleSet.objects.current(None), year=year), reverse("rule_set", args=[year])
    form = ConfirmationForm(*((request.POST, request.FILES) if request.method == "POST" else ()), rule_set=current)
    if form.is_valid():
        values = form.cleaned_data
        seen = get_object_or_404(RuleSet.objects.of(None), year=year, pk=values.pop("revision"))
        try:
            confirm_rule_set(seen, values.pop("file"), author=author_name(request.user), **values)
        except Refused as refusal:
            show_problems(form, refusal.problems)
        else:
            messages.success(request, _("Regole confermate. Il testo è in «Storico e documenti»."))
            return redirect(back)
    page = {"form": form, "year": year, "back": back, "nothing_left": not to_confirm(current)}
    return render(request, "rules/confirm.html", page)

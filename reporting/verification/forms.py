from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from registers.ledger.models import SHARED_CHAIN
from reporting.verification.checker.supplied import MOST_SUPPLIED_BYTES, Supplied
from reporting.verification.sentences import sentences


class VerifyForm(forms.Form):
    """Once valid, `supplied` holds what it was given."""

    receipts = forms.CharField(
        label=_("Ricevute che hai conservato"),
        required=False,
        max_length=1_000_000,
        widget=forms.Textarea(attrs={"rows": 3, "class": "hash"}),
        help_text=_("Facoltative. Le trovi su ogni comunicazione sigillata: provano che nulla è stato riscritto."),
    )
    file = forms.FileField(
        label=_("Comunicazione che hai ricevuto"),
        required=False,
        help_text=_(
            "Facoltativa: PDF, XLSX, CSV, JSON o zip. Viene confrontata con il file sigillato, e non conservata."
        ),
    )

    def __init__(self, *args: Any, vat: str) -> None:
        super().__init__(*args)
        self.vat, self.supplied = vat, Supplied()

    def clean_receipts(self) -> list[str]:
        if text := self.cleaned_data["receipts"]:
            self.supplied.add_text(text)
            self._refuse_mistakes()
        return list(self.supplied.receipts)

    def clean_file(self) -> None:
        if (file := self.cleaned_data["file"]) and not self.errors:
            self.supplied.add_file(file.name, file.read(MOST_SUPPLIED_BYTES + 1))
            self._refuse_mistakes()

    def _refuse_mistakes(self) -> None:
        if self.supplied.mistakes:
            raise forms.ValidationError(sentences(self.supplied.mistakes))
        if any(receipt.partition(":")[0] not in (self.vat, SHARED_CHAIN) for receipt in self.supplied.receipts):
            raise forms.ValidationError(_("Una delle ricevute è di un altro esercente."))

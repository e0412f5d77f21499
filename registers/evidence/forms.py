from pathlib import Path
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from registers.evidence.attaching import MAX_MEGABYTES
from registers.files.store import Upload
from registers.months import FIRST_YEAR, LAST_YEAR
from registers.pages.forms import reason_field


class DocumentField(forms.FileField):
    """Cleans to an `Upload`."""

    def __init__(self, **options: Any) -> None:
        help_text = format_lazy(_("Qualsiasi formato, fino a {limit} MB."), limit=MAX_MEGABYTES)
        super().__init__(**{"label": _("Documento"), "help_text": help_text, **options})

    def clean(self, data: Any, initial: Any = None) -> Upload | None:
        return _upload(sent) if (sent := super().clean(data, initial)) else None


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class UploadsField(forms.FileField):
    widget = _ManyFiles

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        clean_one = super().clean
        return [_upload(clean_one(item, initial)) for item in data or [None]]


def _upload(sent: Any) -> Upload:
    return Upload(sent.name, Path(sent.temporary_file_path()) if hasattr(sent, "temporary_file_path") else sent.read())


def year_field(**options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=_("Anno"), min_value=FIRST_YEAR, max_value=LAST_YEAR, **options)


class AttachForm(forms.Form):
    file = DocumentField()
    note = forms.CharField(label=_("Nota"), required=False, max_length=500)


class AttachToYearForm(AttachForm):
    year = year_field()


class WithdrawForm(forms.Form):
    reason = reason_field()

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"].required, self.fields["reason"].help_text = True, _("Resta nello storico.")


class DocumentFilter(forms.Form):
    year = year_field(required=False)
    text = forms.CharField(label=_("Nome, nota o impronta"), required=False, max_length=200)

"""The form of a market value, when it asked about a doubtful one itself rather than leave that to `record`."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from tariffs.market.doubts import doubts
from tariffs.market.forms import SeriesValueForm


class MarketValueForm(SeriesValueForm):
    def __init__(self, *args: Any, series: str = "", **options: Any) -> None:
        super().__init__(*args, series=series, **options)
        self.fields["checked"] = forms.BooleanField(label=_("Ho controllato: è giusto così"), required=False)
        self.doubtful = False

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not (self.errors or data["checked"] or "withdraw" in self.data):
            for _value, doubt in doubts(self.facts()):
                self.doubtful = True
                self.add_error("value0", doubt)
        return data

from decimal import Decimal
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.evidence.attaching import MAX_MEGABYTES, attach, attachments_of
from registers.files.store import Upload
from registers.ledger.models import Fact
from registers.masterdata.models import Network
from registers.pages.editing import edit_fact
from registers.pages.fields import NumberField
from registers.pages.forms import FactForm, code_choices
from registers.recording import author_name
from reporting.prior.comparison import compare, departures, is_comparable
from reporting.prior.models import PriorFiling
from reporting.prior.queries import prior_filing
from tariffs.method.year import YearSummary


class PriorFilingForm(FactForm):
    year = forms.IntegerField(widget=forms.HiddenInput, disabled=True)
    document = forms.FileField(label=_("Il documento inviato"), required=False)

    class Meta(FactForm.Meta):
        model = PriorFiling
        fields = ("year", "filed_on", "protocol", "revenue_eur", "cap_eur", "safeguard", "heat_mwh")
        help_texts = {"cap_eur": _("VR, oppure VS se hai applicato la clausola di salvaguardia.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.networks, filed = code_choices(Network, self.operator), self.initial.get("gammas") if self.stored else {}
        for code, name in self.networks:
            gamma = Decimal(filed[code]) if filed and code in filed else None
            self.fields[f"gamma_{code}"] = NumberField(
                label=f"γ {name}", required=False, min_value=Decimal(0), max_value=Decimal(1), initial=gamma
            )
        document = self.fields.pop("document")
        # A correction's documents are added where every value's are.
        self.fields |= {"reason": self.fields.pop("reason")} if self.stored else {"document": document}

    def clean_document(self) -> Any:
        document = self.cleaned_data["document"]
        if document and document.size > MAX_MEGABYTES * 2**20:
            raise forms.ValidationError(_("Il file supera i %(limit)s MB.") % {"limit": MAX_MEGABYTES})
        return document

    def facts(self) -> list[Fact]:
        given = {code: self.cleaned_data[f"gamma_{code}"] for code, _name in self.networks}
        self.cleaned_data["gammas"] = {code: f"{gamma:f}" for code, gamma in given.items() if gamma is not None}
        return super().facts()


@guarded(Right.MANAGE, post=Right.MANAGE)
@transaction.atomic
def record_prior_filing(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    stored = prior_filing(vat, year)
    lead = _(
        "Copia le cifre che hai comunicato all’Autorità prima di usare questo registro (art. 11.2). "
        "Restano come le scrivi: non vengono ricalcolate."
    )
    response = edit_fact(
        request,
        PriorFilingForm,
        vat,
        stored.pk if stored else None,
        title=_("Comunicazione %(year)s già inviata") % {"year": year},
        back=reverse("closing", args=[vat, year]),
        initial={"year": year},
        context={"lead": lead},
    )
    document = request.FILES.get("document")
    if document and isinstance(response, HttpResponseRedirect) and (filed := prior_filing(vat, year)):
        attach(vat, Upload(str(document.name), document.read()), author=author_name(request.user), subject=filed)
    return response


def prior_card(filed: PriorFiling | None, summary: YearSummary) -> dict[str, Any] | None:
    """What `prior/card.html` needs."""
    if filed is None:
        return None
    return {
        "filed": filed,
        "rows": compare(filed, summary),
        "comparable": is_comparable(filed, summary),
        "differs": bool(departures(filed, summary)),
        "documents": attachments_of(filed),
    }

"""What an operator puts before the public."""

from typing import Any

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from registers.access.rights import Right
from registers.ledger.position import Position
from registers.pages.editing import latest_or_404
from registers.refusals import Problem, Refused
from reporting.api.facts import Recorded, Revision, recorded
from reporting.api.fields import Figure, Month, Strict, Text, some
from reporting.api.operations import OPERATOR, YEAR, Call, Group
from reporting.api.paging import Rows
from reporting.exports.json_report import sentences
from reporting.price_sheets import content, models, publishing
from reporting.price_sheets.example import Customer
from reporting.price_sheets.forms import IN_RANGE
from tariffs.method.trace import Incomplete

GROUP = Group(_("Listini"))
MAX_OFFERS = 200


class Publication(Revision):
    kind = serializers.ChoiceField(models.Publication.Kind.values)
    network = Text()
    first_month = Month()
    last_month = Month()
    content = serializers.DictField()
    url = serializers.SerializerMethodField()

    def get_url(self, row: models.Publication) -> str:
        return reverse("public_page", args=[row.operator_id, row.pk])


class Offer(Strict):
    category = serializers.CharField()
    contract_type = serializers.CharField()


class ExampleQuantity(Strict):
    contract_type = serializers.CharField()
    charge = serializers.CharField()
    quantity = Figure(validators=IN_RANGE)


class ExampleCustomer(Strict):
    heat_kwh = Figure(validators=IN_RANGE, required=False)
    power_kw = Figure(validators=IN_RANGE, required=False)
    quantities = ExampleQuantity(many=True, required=False)

    def validate(self, attrs: dict[str, Any]) -> Any:
        given = {(row["contract_type"], row["charge"]): row["quantity"] for row in attrs.pop("quantities", ())}
        return Customer(**attrs, quantities=given)


class PriceSheet(Strict):
    network = serializers.CharField()
    first_month = Month()
    last_month = Month()
    offers = some(Offer, MAX_OFFERS)
    example = ExampleCustomer(required=False, help_text=_("L’utenza della spesa annua d’esempio."))
    dry_run = serializers.BooleanField(default=False, help_text=_("Mostra il contenuto, senza pubblicarlo."))


class Prepared(serializers.Serializer):
    content = serializers.DictField()
    publication = Publication(allow_null=True)


def _published(call: Call, prepared: content.Content) -> dict[str, Any]:
    if call.values.get("dry_run"):
        return {"content": prepared, "publication": None}
    return {"content": prepared, "publication": publishing.publish(prepared, author=call.author, at=timezone.now())}


@GROUP.get(f"{OPERATOR}/publications", Right.READ, _("Listini e avvisi pubblicati"), Publication, paged=True)
def publications(call: Call, vat: str) -> Rows:
    return Rows(publishing.public(vat))


@GROUP.post(f"{OPERATOR}/price-sheets", Right.MANAGE, _("Pubblica un listino"), Prepared, takes=PriceSheet)
def price_sheet_publish(call: Call, vat: str) -> dict[str, Any]:
    values = call.values
    period, offers = (values["first_month"], values["last_month"]), [content.Offer(**o) for o in values["offers"]]
    try:
        prepared = content.sheet_content(Position.at(vat), values["network"], *period, offers, values.get("example"))
        return _published(call, prepared)
    except Incomplete as lack:
        raise Refused(Problem(sentence, code="missing") for sentence in sentences(lack.gaps)) from None


@GROUP.post(f"{YEAR}/safeguard-notice", Right.MANAGE, _("Pubblica l’avviso di salvaguardia (art. 11.1)"), Prepared)
def notice_publish(call: Call, vat: str, year: int) -> dict[str, Any]:
    return _published(call, content.notice_content(Position.at(vat), year))


@GROUP.post(f"{OPERATOR}/publications/<int:id>/withdrawal", Right.MANAGE, _("Ritira una pubblicazione"), Recorded)
def publication_withdraw(call: Call, vat: str, id: int) -> dict[str, Any]:
    return recorded(publishing.withdraw(latest_or_404(models.Publication, vat, id), author=call.author))

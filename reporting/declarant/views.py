from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.rights import Right
from registers.pages.editing import edit_fact
from registers.pages.forms import FactForm
from reporting.declarant.models import Declarant


class DeclarantForm(FactForm):
    class Meta(FactForm.Meta):
        model = Declarant
        fields = Declarant.columns()


@guarded(Right.MANAGE, post=Right.MANAGE)
def declarant(request: HttpRequest, vat: str, year: int) -> HttpResponse:
    stored = Declarant.objects.current(vat).first()
    return edit_fact(
        request,
        DeclarantForm,
        vat,
        stored.pk if stored else None,
        title=_("Sede e legale rappresentante"),
        back=reverse("closing_review", args=[vat, year]),
        can_withdraw=False,
        context={"lead": _("Sono stampati sulle comunicazioni che sigillerai. Quelle già sigillate non cambiano.")},
    )

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from registers.access.guards import guarded
from registers.access.mail import has_mail_server
from registers.access.rights import Right, access_of
from registers.masterdata.queries import operator_names
from reporting.alerts.models import Kind, Subscription
from reporting.alerts.sending import subscribe


@guarded(Right.ACCOUNT, post=Right.ACCOUNT)
def alerts(request: HttpRequest) -> HttpResponse:
    names = operator_names(access_of(request).operators)
    if request.method == "POST":
        for vat in names:
            subscribe(
                request.user,
                vat,
                set(request.POST.getlist(vat)) & set(Kind.values),
                get_language() or settings.LANGUAGE_CODE,
            )
        messages.success(request, _("Le tue scelte sono state salvate."))
        return redirect("alerts")
    chosen = dict(Subscription.objects.filter(user=request.user.pk).values_list("operator", "kinds"))
    context = {
        "operators": [(vat, name, chosen.get(vat, ())) for vat, name in names.items()],
        "kinds": Kind.choices,
        "can_send": has_mail_server(),
    }
    return render(request, "alerts/choices.html", context)

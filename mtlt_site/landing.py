"""Each role lands on its own question."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from mtlt_site.navigation import place_of
from registers.access.guards import guarded
from registers.access.rights import Right, access_of
from tariffs.results.years import open_years, years_with_rules


@guarded(Right.ACCOUNT)
def landing(request: HttpRequest) -> HttpResponse:
    access, place = access_of(request), place_of(request, open_years(years_with_rules()))
    vat = request.GET["vat"] if request.GET.get("vat") in access.operators else place["vat"]
    if vat and access.may(Right.ENTER, vat):
        return redirect("home", vat, place["year"])
    if vat:
        return redirect("audit", vat)
    if access.may(Right.SUPERVISE):
        return redirect("filings_due")
    if access.may(Right.ADMINISTER):
        return redirect("new_operator")
    return render(request, "no_role.html")

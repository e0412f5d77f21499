from decimal import Decimal

import pytest
from allauth.mfa.models import Authenticator
from django.apps import apps
from django.contrib.auth.models import User
from django.urls import reverse

from mtlt_site.admin.forms import form_for
from mtlt_site.admin.site import site
from registers.access.invitations import invite
from registers.ledger.chain import head
from registers.ledger.models import Entry, fact_models
from registers.subjects import APPS
from registers.volumes.models import Volume
from reporting.api.models import Token
from tariffs.market.models import MarketConfirmation, MarketValue
from tariffs.results.models import MonthResult
from tariffs.results.recompute import catch_up
from tariffs.rules.models import RuleSet
from tests.support.accounts import client_of
from tests.support.register import OTHER_VAT, VAT, make_user, put, small_operator, volume

pytestmark = pytest.mark.usefixtures("operator")

OCTOBER = {"network": "R1", "category": "DOM", "month": "10/2026", "heat_mwh": "100,5", "revenue_eur": "12000"}
LEFT_OUT = ("CacheEntry", "ReceivedReturn", "Assessment", "ExpectedFiler")
OWN_OPERATION = """grant loginpolicy attachment finding findingreply submission invoicefile invoice rejection
    publication grantedcoefficient safeguardchoice confirmation linedecision noticematch refundplan downloadpolicy
    signedreturn"""


def url(model, view, *args, **query):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args, query=query)


def groups_of(client):
    return {title: dict(tables).values() for title, tables in client.get(reverse("admin:index")).context["groups"]}


def writable_by(client):
    writable = groups_of(client).get("Dati che puoi scrivere", ())
    return {model._meta.model_name for model in fact_models().values() if url(model, "changelist") in writable}


def test_every_model_has_a_list_and_its_rows_open():
    put(volume())
    manager, administrator = client_of(make_user("manager")), client_of(make_user("administrator"))
    own = {model for model in apps.get_models() if model._meta.app_label in APPS and model.__name__ not in LEFT_OUT}
    assert own < set(site._registry)
    for model in site._registry:
        client = (
            manager
            if (page := manager.get(url(model, "changelist", q="1", o="1"))).status_code == 200
            else administrator
        )
        assert page.status_code in (200, 403), model
        for _row, link, _cells in client.get(url(model, "changelist")).context["rows"][:1]:
            assert client.get(link).status_code == 200, model


def test_each_role_writes_only_what_it_writes_in_the_pages():
    clerk, manager, auditor, administrator = (
        writable_by(client_of(make_user(role))) for role in ("clerk", "manager", "auditor", "administrator")
    )
    facts = {model._meta.model_name for model in fact_models().values()}
    assert auditor == set()
    assert administrator == {
        "territory",
        "ruleset",
        "ruleformula",
        "marketvalue",
        "marketconfirmation",
        "columnmapping",
    }
    assert {"volume", "network", "term"} < clerk < manager
    assert "filing" in manager - clerk
    assert facts - manager - administrator == set(OWN_OPERATION.split())


def test_a_fact_is_added_corrected_and_withdrawn_through_the_ledger(login):
    client = login("clerk")
    client.post(url(Volume, "add", chain=VAT), {**OCTOBER, "reason": "lettura"})
    first = Volume.objects.get()
    assert (first.heat_mwh, first.entry.author, first.entry.reason) == (
        Decimal("100.5"),
        "clerk@example.org",
        "lettura",
    )
    correction = {**OCTOBER, "heat_mwh": "90", "seen": first.pk}
    assert "reason" in client.post(url(Volume, "correct", first.pk), correction).context["form"].errors
    client.post(url(Volume, "correct", first.pk), {**correction, "reason": "refuso"})
    catch_up()
    assert MonthResult.objects.get(month=first.month).heat_mwh == 90
    stale = client.post(url(Volume, "correct", first.pk), {**correction, "heat_mwh": "80", "reason": "x"})
    assert "ha registrato un altro valore" in stale.text
    seen = Volume.objects.current(VAT).get().pk
    client.post(url(Volume, "correct", seen), {**correction, "seen": seen, "reason": "doppio", "withdraw": ""})
    assert [
        len(client.get(url(Volume, "changelist", **query)).context["rows"]) for query in ({}, {"revisions": "all"})
    ] == [0, 3]


def test_every_form_opens_and_refuses_nonsense_without_failing():
    user = make_user("manager")

    clients = {"operator": client_of(user), "shared": client_of(make_user("administrator"))}
    entries = Entry.objects.count()
    for model in fact_models().values():
        if model._meta.model_name not in OWN_OPERATION.split():
            fields = form_for(model).base_fields
            page = clients.get(model.CHAIN, clients["operator"]).post(
                url(model, "add"), dict.fromkeys(fields, "9" * 5000)
            )
            assert page.context["form"].errors, model
    assert Entry.objects.count() == entries


@pytest.mark.parametrize(
    "brackets", ['[{"above_smc": "0", "up_to_smc": null, "value": 1.5}]', "NaN", "[" * 9000, "7"], ids=range(4)
)
def test_json_that_the_ledger_could_not_hash_is_refused(login, brackets):
    form = {"series": "CMEM", "first_month": "11/2026", "last_month": "11/2026", "unit": "€/GJ", "source": "Prova"}
    page = login("administrator").post(url(MarketValue, "add"), {**form, "brackets": brackets})
    assert list(page.context["form"].errors) == ["brackets"]


def test_a_rule_set_sent_back_unchanged_records_nothing_and_a_reference_is_a_row_number(login):
    client, before = login("administrator"), head(None)
    route = url(RuleSet, "correct", RuleSet.objects.first().pk)
    form = client.get(route).context["form"]
    assert client.post(route, {field.name: field.value() or "" for field in form}).status_code == 302
    assert head(None) == before
    assert "value_id" in client.post(url(MarketConfirmation, "add"), {"value_id": 0}).context["form"].errors
    client.post(url(MarketConfirmation, "add"), {"value_id": MarketValue.objects.first().pk})
    assert MarketConfirmation.objects.count() == 1


def test_no_table_shows_another_operators_rows():
    put(volume(vat=small_operator(OTHER_VAT, "Altra Società")))
    invite(make_user("manager", OTHER_VAT, "altro@example.org"), "ospite@example.org", "clerk", OTHER_VAT)
    theirs, ours = client_of(User.objects.get()), client_of(make_user("manager"))
    tried = 0
    for model in site._registry:
        page = theirs.get(url(model, "changelist", chain=OTHER_VAT))
        for row, link, _cells in page.context["rows"][:1] if page.status_code == 200 else ():
            tried += 1
            assert ours.get(url(model, "changelist", chain=OTHER_VAT)).status_code == 404
            assert ours.get(link).status_code == 404, model
            assert row not in ours.get(url(model, "changelist")).context["cl"].queryset
    assert tried >= 10
    row = Volume.objects.get()
    for route in (url(Volume, "correct", row.pk), url(Volume, "add", chain=OTHER_VAT)):
        assert ours.post(route, {**OCTOBER, "seen": row.pk, "reason": "x"}).status_code == 404


@pytest.mark.parametrize("role", ["auditor", "administrator", "regulator"])
def test_being_a_superuser_opens_nothing(role):
    put(row := volume())
    user = make_user(role)
    User.objects.update(is_staff=True, is_superuser=True)
    client = client_of(user)
    assert client.get(url(Volume, "change", row.pk)).status_code == (200 if role == "auditor" else 403)
    for route in (url(Volume, "add", chain=VAT), url(Volume, "correct", row.pk), url(User, "correct", user.pk)):
        assert client.post(route, {**OCTOBER, "seen": row.pk, "reason": "x"}).status_code == 403


def test_secrets_are_neither_shown_nor_searchable():
    user = make_user("administrator")
    invitation = invite(user, "ospite@example.org", "regulator")[0]
    rows = {
        user: ("password", user.password),
        invitation: ("token_hash", invitation.token_hash),
        Token.objects.create(user=user, name="prova", sha256="abc123" * 10): ("sha256", "abc123"),
        Authenticator.objects.create(user=user, type="totp", data={"secret": "cifrato"}): ("data", "cifrato"),
    }
    client = client_of(user)
    for row, (column, secret) in rows.items():
        for route in (url(row, "changelist"), url(row, "change", row.pk)):
            page = client.get(route)
            assert (page.status_code, secret in page.text) == (200, False)
        assert client.get(url(row, "changelist", **{f"{column}__contains": secret})).status_code == 400
        assert column not in site._registry[type(row)].get_search_fields(None)


@pytest.mark.parametrize(
    "query", [{"q": "\0"}, {"p": "9" * 30}, {"p": "9", "e": "1"}, {"o": "99.x"}, {"chain": "\0"}, {"all": ""}]
)
def test_an_odd_query_string_is_no_failure(login, query):
    assert login("clerk").get(url(MarketValue, "changelist", **query), follow=True).status_code in (200, 404)


def test_a_visitor_is_sent_to_the_one_login_page(client):
    assert client.get(reverse("admin:index")).url.startswith(reverse("account_login"))

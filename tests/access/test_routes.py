"""Every route, by every role and with another operator's identifiers, against the table in routes.txt.

To be quick, of those allowed on a route only the one with fewest rights is served in full: the others stop once the
guard has let them through.
"""

import logging
from contextlib import nullcontext
from datetime import date
from unittest import mock

import pytest
from allauth.core.exceptions import ImmediateHttpResponse
from django.db import transaction
from django.http import HttpResponse
from django.template import TemplateDoesNotExist
from django.test import Client
from django.urls import reverse

from registers.access.guards import require
from registers.access.invitations import invite
from tests.support.accounts import client_of
from tests.support.every_row import fill_installation, fill_operator
from tests.support.register import OTHER_VAT, VAT, make_user
from tests.support.routes import BY_RIGHTS, MEMBERS, ROUTES, TABLE, path_of
from tests.support.submissions import sealed

OTHER_NAME = "Società Estranea"
WALKED_ELSEWHERE = ("api:", "admin:")


def test_the_table_knows_every_route_and_no_other():
    found = {(name, names - {"vat", "year"}) for name, names in ROUTES}
    listed = {(line.route, frozenset(line.arguments)) for line in TABLE}
    assert {route for route in found - listed if not route[0].startswith(WALKED_ELSEWHERE)} == set()
    assert listed - found == set()


def stop_after_the_guard(*arguments):
    require(*arguments)
    raise ImmediateHttpResponse(HttpResponse(status=204))


@pytest.fixture
def ask(db, monkeypatch, caplog):
    """Sends one request as a visitor, and undoes whatever it did."""
    for vat, name in ((VAT, "Calore di Prova S.r.l."), (OTHER_VAT, OTHER_NAME)):
        fill_operator(vat, name)
    users = {role: make_user(role) for role in ("clerk", "manager", "auditor", "regulator", "administrator")}
    users["stranger"] = make_user("manager", OTHER_VAT, "stranger@example.org")
    users["lapsed"] = make_user("auditor", VAT, "lapsed@example.org", until=date(2020, 1, 1))
    fill_installation(users["administrator"])
    for vat, manager in ((VAT, "manager"), (OTHER_VAT, "stranger")):
        invite(users[manager], "ospite@example.org", "clerk", vat)
    sealed()
    cookies = {"anonymous": "", **{who: client_of(user).cookies.output() for who, user in users.items()}}
    client = Client(raise_request_exception=False)
    # Drawing and logging two thousand refusals would take longer than the walk.
    monkeypatch.setattr(
        "django.views.defaults.loader", mock.Mock(**{"get_template.side_effect": TemplateDoesNotExist("")})
    )
    caplog.set_level(logging.ERROR, "django.request")

    def send(who, method, path):
        client.cookies.clear()
        client.cookies.load(cookies[who].removeprefix("Set-Cookie: "))
        with transaction.atomic():
            form = path.partition("?")[2] if method == "POST" else ""
            response = client.generic(method, path, form, "application/x-www-form-urlencoded")
            response.body = response.getvalue()
            transaction.set_rollback(True)
        return response

    return send


def outcome(response):
    to_login = response.get("Location", "").startswith(reverse("account_login") + "?next=")
    return "login" if to_login else response.status_code


def expected(line, who, method, path):
    if who in line.allowed[method]:
        return line.statuses
    if who == "anonymous" and who not in line.allowed["GET"]:
        return ("login",)
    if not line.allowed[method]:
        return (405,)
    # Whoever has no role at an operator does not even learn that it exists.
    return (404,) if f"/esercenti/{VAT}/" in path and who not in MEMBERS else (403,)


def test_each_route_opens_to_those_listed_and_to_nobody_else(ask):
    wrong = []

    def check(who, method, path, statuses, in_full=True):
        with nullcontext() if in_full else mock.patch("registers.access.guards.require", stop_after_the_guard):
            response = ask(who, method, path)
        if outcome(response) not in statuses:
            wrong.append(f"{who} {method} {path}: {outcome(response)}, not {statuses}")
        elif who in MEMBERS and OTHER_NAME.encode() in response.body:
            wrong.append(f"{who} {method} {path}: names another operator")

    for line in TABLE:
        path = path_of(line)
        foreign = path_of(line, rows_of=OTHER_VAT)
        for method, allowed in line.allowed.items():
            least, *others = [who for who in BY_RIGHTS if who in allowed] or [None]
            for who in BY_RIGHTS if allowed else ["manager"]:
                check(who, method, path, expected(line, who, method, path), in_full=who not in others)
            if least and foreign != path:
                check(least, method, foreign, (404,))
    assert not wrong, "\n".join(wrong)

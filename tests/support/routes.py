"""The table of routes in tests/access/routes.txt, and a path for each of its lines."""

from pathlib import Path
from typing import NamedTuple

from django.apps import apps
from django.urls import URLResolver, get_resolver, reverse

from tests.support.every_row import YEAR
from tests.support.register import VAT

MEMBERS = {"clerk", "manager", "auditor"}
# `stranger` manages the other operator; `lapsed` was an auditor of this one.
BY_RIGHTS = ("anonymous", "lapsed", "auditor", "clerk", "manager", "stranger", "regulator", "administrator")
USERS = set(BY_RIGHTS) - {"anonymous"}
WHO = {
    "-": set(),
    "anyone": set(BY_RIGHTS),
    "users": USERS,
    "readers": {*MEMBERS, "stranger", "administrator", "regulator"},
    "members": MEMBERS,
    "writers": {"clerk", "manager"},
    **{role: {role} for role in ("manager", "auditor", "regulator", "administrator")},
}


class Line(NamedTuple):
    route: str
    allowed: dict
    arguments: dict
    query: str
    statuses: tuple


def read_table():
    for text in (Path(__file__).parents[1] / "access" / "routes.txt").read_text("utf-8").splitlines():
        if text and not text.startswith("#"):
            route, get, post, *rest = text.split()
            arguments = dict(word.split("=") for word in rest if word[0] not in "?!")
            query = "".join(word[1:] for word in rest if word[0] == "?")
            statuses = (200, 204, 302, 400, *(int(word[1:]) for word in rest if word[0] == "!"))
            yield Line(route, {"GET": WHO[get], "POST": WHO[post]}, arguments, query, statuses)


def routes(resolver=None, namespace="", inherited=()):
    """Each route's name and the names of its arguments."""
    for item in (resolver or get_resolver()).url_patterns:
        names = (*inherited, *item.pattern.regex.groupindex)
        if isinstance(item, URLResolver):
            yield from routes(item, f"{namespace}{item.namespace}:" if item.namespace else namespace, names)
        else:
            yield f"{namespace}{item.name or item.pattern}", frozenset(names)


TABLE, ROUTES = list(read_table()), list(routes())


def path_of(line, rows_of=VAT, vat=VAT, year=YEAR):
    [names] = {names for name, names in ROUTES if name == line.route and names - {"vat", "year"} == set(line.arguments)}
    values = {"vat": vat, "year": year}
    for name, text in line.arguments.items():
        values[name] = text
        if text[0] in "@$":
            table, _, column = text[1:].partition(".")
            [model] = (model for model in apps.get_models() if model._meta.model_name == table)
            whose = {"operator": rows_of if text[0] == "@" else None} if hasattr(model, "operator") else {}
            row = model.objects.filter(**whose).earliest("pk")
            values[name] = getattr(row, column or "pk")
    return f"{reverse(line.route, kwargs={name: values[name] for name in names})}?{line.query}"

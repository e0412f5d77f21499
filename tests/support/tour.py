"""Every kind of HTML page of the demo, found by asking for each route in tests/access/routes.txt."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse

from registers.access.invitations import invite
from registers.files.store import Upload
from registers.imports.models import ColumnMapping
from registers.invoices.mapping.models import UnitRule
from registers.invoices.reconciliation.models import ControlTotal, NumberRange
from registers.invoices.storing.billing_columns import COLUMNS
from registers.volumes.models import Volume
from reporting.demo import safeguard, story
from reporting.excess.models import Deduction
from tariffs.imports.staging import stage
from tariffs.rules.models import DeclaredGamma, DeclaredPrice
from tests.support import invoices
from tests.support.accounts import client_of, enrol, try_login
from tests.support.every_row import fill_installation
from tests.support.register import make_user, put
from tests.support.routes import TABLE, path_of

# The demo's names for what the table's query strings ask for.
_DEMO_WORDS = {
    "=R1": "=R01",
    "type=T": "type=Binomia",
    "=prezzo": "=calore&network=CA01&category=DOM",
    "=2024-12": "=2025-12",
}
# Shown with the demo's second operator, by the start of their names.
_SECOND_OPERATOR = (
    "contract",
    "consumption",
    "indices",
    "safeguard",
    "granted",
    "driver",
    "price_",
    "charged",
    "public_",
    "invoice_waiting",
    "invoice_group",
)
_FIRST_ALLOWED = ("anonymous", "manager", "auditor", "regulator", "administrator")
# They only ever redirect. So does `first_run` once there is an administrator: visit it before the demo is told.
_NO_PAGE = {"landing", "sso_return", "set_language", "filings_due", "missing_emissions", "import_words", "first_run"}


class Stop(NamedTuple):
    route: str
    path: str
    session: str


def add_what_the_demo_lacks():
    """A row in each table that a route names and the demo leaves empty."""
    own = {"operator_id": story.VAT}
    put(
        DeclaredGamma(**own, network="R01", year=2026, gamma=Decimal(1), justification="Prova"),
        DeclaredPrice(**own, network="R01", month=date(2026, 12, 1), kind="gas", value=Decimal(25), source="Prova"),
        NumberRange(**own, year=2023, first=2, last=9, note="Gas"),
        ControlTotal(**own, year=2023, basis="accounts", amount_eur=Decimal(0), source="Bilancio"),
        UnitRule(**own, unit="secchi", kwh=Decimal(1)),
        ColumnMapping(**own, name="Gestionale", headings={column.name: column.name for column in COLUMNS}),
        Deduction(**own, excess_year=2025, year=2026, amount_eur=Decimal(1), basis="Prova"),
    )
    volumes = (story.DATA / "volumi.csv").read_bytes().replace(b"2768.540", b"2770")
    stage([Upload("volumi.csv", volumes)], story.VAT, author=story.MANAGER)
    invoices.load(invoices.rejection("IT1_X.xml"), vat=story.VAT)
    invoices.load(invoices.xml(seller=safeguard.VAT), vat=safeguard.VAT)  # no rule maps it, so it waits
    fill_installation(User.objects.get(email=story.ADMINISTRATOR))


def _visitors():
    """Each role, then a user with a second factor, then one who has yet to type it."""
    by_role = {role: client_of(User.objects.get(email=email)) for role, email in story.LOGINS.items()}
    by_role["manager"].post(reverse("account_reauthenticate"), {"password": story.PASSWORD})
    careful = make_user("auditor", story.VAT, "prudente@example.org")
    enrolled = client_of(careful)
    enrol(enrolled)
    return {"anonymous": Client(), **by_role}, [enrolled, try_login(careful.email)[0]]


def _demo_path(line):
    vat = safeguard.VAT if line.route.startswith(_SECOND_OPERATOR) else story.VAT
    of_first_year = line.route.startswith("consumption") and "pk" in line.arguments  # as the table's first row is
    year = 2024 if of_first_year or {"number", "filer"} & set(line.arguments) else 2025
    path = path_of(line, rows_of=vat, vat=vat, year=year)
    for word, in_demo in () if of_first_year else _DEMO_WORDS.items():
        path = path.replace(word, in_demo)
    return path


def _requests():
    """Each route, its path and the clients to try it with."""
    by_role, with_second_factor = _visitors()
    manager = by_role["manager"]
    _, token = invite(User.objects.get(email=story.MANAGER), "ospite@example.org", "clerk", story.VAT)
    for line in {line.route: line for line in TABLE}.values():
        if line.allowed["GET"] and line.route not in _NO_PAGE:
            path = _demo_path(line) + (f"token={token}" if line.route == "invitation" else "")
            allowed = [by_role[who] for who in _FIRST_ALLOWED if who in line.allowed["GET"]]
            yield line.route, path, [*allowed, *with_second_factor]
    volume = Volume.objects.filter(operator=story.VAT).earliest("pk")
    yield "admin:table", reverse("admin:registers_volume_changelist"), [manager]
    yield "admin:row", reverse("admin:registers_volume_change", args=[volume.pk]), [manager]


def _open(path, clients):
    """The first client that is served, and its answer. A redirect may change only the query string."""
    for client in clients:
        response = client.get(path, follow=True)
        response.getvalue()
        if response.status_code == 200 and response.wsgi_request.path == path.partition("?")[0]:
            return client, response
    raise AssertionError(f"No visitor reaches {path}: the last gets {response.status_code} {response.redirect_chain}")


def stops():
    """The first page drawn with each main template and form."""
    seen = set()
    for route, path, clients in _requests():
        client, response = _open(path, clients)
        if response["Content-Type"].startswith("text/html") and "<html" in response.text:
            kind = response.templates[0].name, type(response.context.get("form"))
            if kind not in seen:
                seen.add(kind)
                cookie = client.cookies.get(settings.SESSION_COOKIE_NAME)
                yield Stop(route, response.wsgi_request.get_full_path(), cookie.value if cookie else "")

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from registers.access.rights import RIGHTS
from registers.findings.operations import write_finding
from registers.masterdata.models import OperatorProfile
from reporting.excess.models import Deduction
from reporting.home.todo import things_to_do
from reporting.seals.models import Filing
from tariffs.contracts.models import SafeguardChoice
from tariffs.results.years import stored_year
from tests.support import invoices
from tests.support.browser import accessibility_violations, log_in
from tests.support.market import unship
from tests.support.register import VAT, make_user, network, production, put, small_operator, volume
from tests.support.submissions import complete_2024, correct_revenue, sealed


def home(year=2026):
    return reverse("home", args=[VAT, year])


def to_do(year, *today, role="clerk"):
    return things_to_do(stored_year(VAT, year), date(*today), RIGHTS[role])


def test_the_headroom_is_that_of_the_binding_cap_net_of_deductions(example, login):
    client = login("clerk")

    def shown(year):
        page = client.get(home(year))
        headroom = page.context["glance"].standing.headroom_eur
        assert page.context["progress"][-1].headroom_eur == headroom
        return page.text, headroom

    text, headroom = shown(2026)
    assert (headroom, "Margine finora" in text) == (stored_year(VAT, 2026).summary.headroom_eur, True)
    text, _headroom = shown(2025)
    assert ("20.706,74" in text, "Eccedenza</span>" in text, "parziale" in text) == (True, True, False)

    put(Deduction(operator_id=VAT, excess_year=2025, year=2026, amount_eur=Decimal(1000), basis="Prova"))
    assert shown(2026)[1] == headroom - 1000
    put(SafeguardChoice(operator_id=VAT, year=2026, chosen=True))
    summary = stored_year(VAT, 2026).summary
    text, headroom = shown(2026)
    assert (headroom, "salvaguardia VS" in text) == (
        summary.safeguard_cap_eur - summary.totals.revenue_eur - 1000,
        True,
    )

    put(volume(month=date(2026, 11, 1), network="R01"))  # with no contract quantities yet
    page = client.get(home())
    assert page.context["glance"].standing.headroom_eur is None
    assert [row.headroom_eur for row in page.context["progress"][-2:]] == [headroom, None]


def test_a_new_operator_is_led_to_the_set_up_and_an_empty_year_claims_nothing(db, login):
    put(OperatorProfile(operator_id=VAT, name="Calore di Prova S.r.l.", power_mw=Decimal(80)))
    client = login("clerk")
    assert reverse("setup", args=[VAT]) in client.get(home()).text
    small_operator()
    assert "entro il vincolo" not in client.get(home()).text
    put(network("R2"), volume(network="R2"))  # with no γ
    text = client.get(home()).text
    assert ("entro il vincolo" in text, "ancora senza vincolo" in text) == (False, True)


def test_a_month_is_late_only_once_it_is_over(operator):
    assert "missing_volume" not in [task.code for task in to_do(2026, 2026, 1, 31)]
    assert to_do(2026, 2026, 3, 1)[0].text == "Per gennaio–febbraio 2026, in 1 rete."


def test_every_item_leads_to_a_page_that_its_reader_can_open(operator, login):
    unship("CCR", date(2026, 3, 1))
    put(network("R2"), volume(month=date(2026, 1, 1)), volume(), volume(network="R2"))
    write_finding(VAT, author="revisore", title="Letture", text="Da dove vengono?")
    invoices.usual_rules()
    invoices.load(invoices.xml(invoices.charge(), invoices.charge(text="Varie")))
    for role in ("clerk", "auditor"):
        client, tasks = login(role), to_do(2026, 2026, 11, 5, role=role)
        assert {task.code: client.get(task.url, follow=True).status_code for task in tasks} == dict.fromkeys(
            [
                *("missing_volume", "missing_market", "missing_gamma", "invoices_waiting", "unreconciled"),
                *("findings", "uninvoiced", "deadline", "cmem_high"),
            ],
            200,
        )
    invoices.set_rules(invoices.line_rule("varie", "other"))
    assert "invoices_waiting" not in [task.code for task in to_do(2026, 2026, 11, 5)]


def test_the_deadline_grows_urgent_and_a_sealed_year_tells_when_it_changes(db):
    def codes(year, *today):
        return [(task.code, task.urgency) for task in to_do(year, *today) if task.code != "missing_volume"]

    complete_2024()
    assert [codes(2025, 2025, month, 1) for month in (5, 6, 7)] == [
        [("deadline", urgency)] for urgency in ("neutral", "warn", "bad")
    ]
    sealed()
    put(Filing(operator_id=VAT, year=2024, number=0, filed_on=date(2025, 6, 1), protocol="1"))
    assert codes(2024, 2025, 7, 1) == []
    assert codes(2025, 2025, 7, 1) == []
    correct_revenue("15000")
    assert codes(2024, 2025, 7, 1) == codes(2025, 2025, 7, 1) == [("sealed_changed", "bad")]
    sealed(reason="Conguaglio")
    assert codes(2024, 2025, 7, 1) == [("rectification", "warn"), ("excess", "neutral")]


@pytest.mark.parametrize(("power_then", "power_now", "owed"), [(80, 20, ["deadline", "excess"]), (20, 80, [])])
def test_last_year_s_duties_follow_last_year_s_power(db, power_then, power_now, owed):
    complete_2024(revenue="15000", power=power_then)
    put(OperatorProfile(operator_id=VAT, name="Calore", power_mw=Decimal(power_now), valid_from=date(2025, 1, 1)))
    assert [task.code for task in to_do(2025, 2025, 7, 1) if task.code != "missing_volume"] == owed


def test_the_queries_do_not_grow_with_the_networks(operator, login):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for route in ("home", "avoided_cost", "forecast"):
                assert client.get(reverse(route, args=[VAT, 2026])).status_code == 200
        return len(made)

    client = login("clerk")
    put(volume())
    queries()
    few = queries()
    put(*(fact for n in range(2, 12) for fact in (network(f"R{n}"), production(f"R{n}"), volume(network=f"R{n}"))))
    queries()
    assert queries() == few
    assert "Altre 3 reti" in client.get(home()).text


CLIPPED_LABELS = """() => Object.values(Chart.instances).flatMap(({ ctx, scales }) => {
  ctx.font = `${Chart.defaults.font.size}px ${Chart.defaults.font.family}`;
  const axes = Object.values(scales).filter(({ axis, options }) => axis === "y" && options.ticks.display);
  return axes.flatMap(({ ticks, right }) => ticks.filter(({ label }) => ctx.measureText(label).width > right - 8));
}).map(({ label }) => label)"""


def test_login_lands_on_charts_that_have_their_tables(page):
    small_operator()
    put(volume())
    log_in(page, make_user("clerk").email)
    page.goto(home())
    assert page.inner_text("#headroom") == "1.548,42\u00a0€"
    page.get_by_text("medie pesate sul calore").click()
    assert "135,48" in page.locator(".chart-table[open]").inner_text()
    page.wait_for_function("() => Object.keys(Chart.instances).length === 2")
    assert accessibility_violations(page) == []

    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => Object.values(Chart.instances).every((chart) => chart.width < 360)")
    assert page.evaluate(CLIPPED_LABELS) == []

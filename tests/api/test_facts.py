from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connections
from django.utils import timezone

from registers.ledger.models import Entry
from registers.volumes.models import Volume
from reporting.api import retries
from reporting.api.models import AnsweredRequest
from tests.support.api import OWN, Program, done, program, refusal, volume_row
from tests.support.register import VAT, make_user, small_operator

VOLUMES = f"{OWN}/volumes"


@pytest.fixture
def clerk(operator):
    return program("clerk")


def test_a_figure_keeps_every_digit_and_the_result_is_never_behind(clerk):
    heat = "12345678901234.123456789012345678"
    sent = done(clerk.post(VOLUMES, {"rows": [volume_row(), volume_row(category="TER", heat_mwh=heat)]}))
    assert (sent["new"], sent["receipts"]) == (2, [Entry.objects.last().receipt])
    [row] = clerk.rows(VOLUMES, category="TER", year=2026)
    assert (row["id"], row["heat_mwh"], row["recorded_by"]) == (sent["rows"][1]["id"], heat, "clerk@example.org")

    [cell] = clerk.rows(f"{OWN}/years/2026/cells", category="DOM", month="2026-10", steps="true")
    assert (cell["CE"], cell["cap"]) == ("135.484234", "13548.42")
    assert {"CMEM", "Pg", "CE"} <= {step["symbol"] for step in cell["steps"] if step["article"]}
    year = done(clerk.get(f"{OWN}/years/2026"))
    assert (year["R"], year["complete"]) == ("24000.00", False)


def test_a_correction_needs_a_reason_spares_a_colleague_and_leaves_its_history(clerk):
    done(clerk.post(VOLUMES, {"rows": [volume_row()]}))
    [first] = clerk.rows(VOLUMES)
    corrected = {"rows": [first | {"heat_mwh": "110", "seen": first["id"]}]}
    assert refusal(clerk.post(VOLUMES, corrected)) == (400, [("rows[0]", "reason", "reason")])
    tried = done(clerk.post(VOLUMES, corrected | {"dry_run": True}))
    assert (tried["rows"], Volume.objects.count()) == ([{"id": None, "status": "changed"}], 1)
    second = done(clerk.post(VOLUMES, corrected | {"reason": "Lettura"}))["rows"][0]["id"]

    late = {"rows": [volume_row(heat_mwh="120", seen=first["id"])], "reason": "Altra lettura"}
    assert refusal(clerk.post(VOLUMES, late)) == (409, [("rows[0]", "", "stale")])
    assert clerk.post(f"{VOLUMES}/{first['id']}/withdrawal", {"reason": "Doppio"}).status_code == 409
    entry = clerk.rows(f"{OWN}/log", text="Lettura")[0]["id"]
    [change] = clerk.rows(f"{OWN}/log/{entry}/changes")
    assert change["differences"] == [{"label": "Calore (MWh)", "before": "100", "after": "110"}]
    assert clerk.rows(f"{OWN}/log/{entry}/effect")[0] == {
        "year": 2026,
        "symbol": "VR",
        "before": "13548.42",
        "after": "14903.27",
    }

    done(clerk.post(f"{VOLUMES}/{second}/withdrawal", {"reason": "Doppio"}))
    assert clerk.rows(VOLUMES) == []
    assert clerk.rows(VOLUMES, as_of=first["recorded_at"]) == [first]
    assert done(clerk.get(f"{OWN}/years/2026", as_of=first["recorded_at"]))["VR"] == "13548.42"
    history = clerk.rows(f"{VOLUMES}/{second}/history")
    assert [(row["heat_mwh"], row["withdrawn"], row["recorded_because"]) for row in history] == [
        ("110", True, "Doppio"),
        ("110", False, "Lettura"),
        ("100", False, ""),
    ]


def test_every_bad_row_is_named_and_none_is_stored(clerk):
    typed = [volume_row(), volume_row(heat_mwh=1.1), volume_row(month="10/2026"), volume_row(calore="1")]
    assert refusal(clerk.post(VOLUMES, {"rows": typed})) == (
        400,
        [("rows[1]", "heat_mwh", "invalid"), ("rows[2]", "month", "invalid"), ("rows[3]", "calore", "unknown")],
    )
    meant = [volume_row(), volume_row(network="R9"), volume_row(category="TER", revenue_eur="1.001")]
    assert {error[:2] for error in refusal(clerk.post(VOLUMES, {"rows": meant}))[1]} == {
        ("rows[1]", "network"),
        ("rows[2]", "revenue_eur"),
    }
    assert not Volume.objects.exists()


def test_what_is_no_request_gets_an_error_in_the_same_shape(clerk, settings):
    def raw(body, kind="application/json"):
        return refusal(clerk.client.post(f"/api/v1/{VOLUMES}", body, kind))[0]

    for body in ("{", "[" * 100_000, b"\xff", "null", "[]", "9" * 5000, '{"rows": NaN}', '{"\\ud800": 1}'):
        assert raw(body) == 400
    assert raw("a=1", "text/plain") == 415
    assert refusal(clerk.post(VOLUMES, {"rows": [{}] * 10_001})) == (400, [("", "rows", "max_length")])
    for query in ({"netwrok": "R1"}, {"network": "\0"}, {"page_size": 1001}, {"page": 0}, {"as_of": "ieri"}):
        assert clerk.get(VOLUMES, **query).status_code == 400
    for path in (f"{VOLUMES}/{'9' * 30}/history", "nothing", f"{VOLUMES}/"):
        assert refusal(clerk.get(path)) == (404, [("", "", "not_found")])
    assert refusal(clerk.client.delete(f"/api/v1/{VOLUMES}"))[0] == 405
    assert "2027" in clerk.get(f"{OWN}/years/2027").json()["errors"][0]["message"]
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    assert raw(" " * 101) == 413


def test_following_next_gives_every_row_once(clerk, django_assert_max_num_queries):
    seen, page = [], {"next": "/api/v1/market-values?series=ACCISA&page_size=3"}
    while page["next"]:
        page = done(clerk.client.get(page["next"]))
        seen += page["results"]
    assert len({row["id"] for row in seen}) == len(seen) == page["count"] > 3
    with django_assert_max_num_queries(12):
        assert len(clerk.rows("market-values")) == 100


def test_an_administrator_copies_a_rule_set_and_publishes_a_value(operator):
    admin = program("administrator")
    [rules] = admin.rows("rule-sets", year=2026)
    assert done(admin.post("rule-sets", {"rows": [rules, rules | {"year": 2027}]}))["new"] == 1
    period = {"first_month": "2026-11", "last_month": "2026-11"}
    value = {"series": "CMEM", "unit": "€/Smc", "brackets": [{"value": "0.900000"}], "source": "Prova", **period}
    done(admin.post("market-values", {"rows": [value]}))
    [stored] = admin.rows("market-values", series="CMEM", first_month="2026-11")
    assert stored["brackets"] == [{"value": "0.900000", "above_smc": "0", "up_to_smc": None}]


def test_a_retry_gets_the_first_answer_and_undoes_no_later_correction(clerk):
    first = {"rows": [volume_row()], "reason": "Invio"}
    assert clerk.post(VOLUMES, {"rows": [volume_row(network="R9")]}, key="k").status_code == 400
    answer = done(clerk.post(VOLUMES, first, key="k"))
    done(clerk.post(VOLUMES, {"rows": [volume_row(heat_mwh="110")], "reason": "Lettura"}))
    again = clerk.post(VOLUMES, first, key="k")
    assert (again.json(), again["Idempotent-Replayed"]) == (answer, "true")
    assert clerk.rows(VOLUMES)[0]["heat_mwh"] == "110"
    assert refusal(clerk.post(VOLUMES, first | {"reason": "Altro"}, key="k"))[0] == 409
    assert done(program("manager").post(VOLUMES, first, key="k"))["changed"] == 1

    retries.forget_old(timezone.now())
    assert AnsweredRequest.objects.count() == 2
    retries.forget_old(timezone.now() + retries.KEPT_FOR + timedelta(seconds=1))
    assert not AnsweredRequest.objects.exists()


def test_retries_that_race_are_carried_out_once(transactional_db):
    user = make_user("clerk", small_operator())

    def send(caller):
        try:
            return caller.post(VOLUMES, {"rows": [volume_row()]}, key="k")
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(send, [Program(user) for _thread in range(4)]))
    assert [done(answer)["new"] for answer in answers] == [1] * 4
    assert sum("Idempotent-Replayed" in answer for answer in answers) == 3
    assert Volume.objects.of(VAT).count() == 1

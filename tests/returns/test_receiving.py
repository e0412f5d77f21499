import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from registers.files.store import Upload, path_of
from registers.ledger.models import Entry, Operator
from registers.ledger.position import Position
from registers.refusals import Refused
from reporting.proof.signing import attach_signature
from reporting.proof.stamping import stamp_what_is_due
from reporting.returns import opening
from reporting.returns.models import ReceivedReturn
from reporting.returns.package import latest_return, return_zip
from reporting.returns.queries import outdated
from reporting.returns.receiving import assess_again
from reporting.seals.queries import sealed_file
from tariffs.contracts.models import SafeguardChoice
from tariffs.rules.models import RuleSet
from tests.support.pki import SIGNER
from tests.support.register import VAT, market_value, put
from tests.support.returns import SENDER, members_of, received, repacked, sent, zipped
from tests.support.submissions import CAP, complete_2024, correct_revenue, sealed
from tests.support.verifying import verify

pytestmark = pytest.mark.django_db
JANUARY = date(2025, 1, 1)


def test_an_honest_return_agrees_and_touches_no_register():
    upload, entries = sent(), Entry.objects.count()
    found = received(upload)
    assert (found["operator"], found["year"], found["status"], found["differences"]) == (SENDER, 2025, "agrees", [])
    assert found["VR_declared"] == found["VR_recomputed"]
    assert (Entry.objects.count(), Operator.objects.count()) == (entries, 0)
    assert path_of(ReceivedReturn.objects.get().sha256).read_bytes() == upload.content
    assert received(upload) == found
    again = received(zipped({**members_of(upload), ".DS_Store": b""}, "cartella/"))
    assert (again["status"], again["conflict"], ReceivedReturn.objects.count()) == ("agrees", False, 2)

    path_of(upload.sha256).write_bytes(b"altro")
    with pytest.raises(Refused, match=upload.sha256):
        verify()


def test_a_second_content_for_the_same_version_is_a_conflict(tmp_path):
    paths, printed = [tmp_path / "a.zip", tmp_path / "b.zip"], io.StringIO()
    for path in paths:
        path.write_bytes(sent(raised_cmem=path == paths[1]).content)
    with CaptureQueriesContext(connection) as queries:
        call_command("receive", *paths, stdout=printed)
    assert sum('DISTINCT ON ("reporting_assessment"' in query["sql"] for query in queries) == 1
    honest, raised = map(json.loads, printed.getvalue().splitlines())
    assert [(line["status"], line["conflict"]) for line in (honest, raised)] == [("agrees", True), ("differs", True)]
    [cause] = raised["differences"]
    assert (cause["name"], cause["months"], raised["VR_recomputed"]) == ("CMEM", ["2025-01"], honest["VR_declared"])
    assert Decimal(cause["effect"]) == Decimal(raised["VR_declared"]) - Decimal(honest["VR_declared"]) > 0


def test_our_own_rules_and_values_are_the_ones_that_count():
    upload = sent()
    received(upload)
    rules = RuleSet.objects.current(None).get(year=2025)
    put(rules.revised(constants={**rules.constants, "cg": {**rules.constants["cg"], "value": "9"}}), reason="Prova")
    assess_again(outdated(2025), author="prova")
    assert not outdated(2025).exists()
    found = received(upload)
    # 1 €/MWh × cpm 0.97 × 20,180 MWh
    assert [(cause["name"], cause["effect"]) for cause in found["differences"]] == [("cg", "19574.60")]

    put(market_value("CMEM", "0.3", "€/Smc", JANUARY), reason="Prova")
    assert [cause["name"] for cause in received(upload)["differences"]] == ["cg", "CMEM"]


def test_a_declared_price_never_stands_in_for_a_value_that_we_lack():
    submission = sealed(complete_2024())
    correct_revenue("1")  # the return stays as it was sealed
    found = received(Upload("a.zip", return_zip(submission)))
    assert (found["status"], found["VR_declared"], found["VR_recomputed"]) == ("incomplete", str(CAP), None)
    assert found["differences"] == []
    assert any("dicembre 2024" in text for text in found["missing"])


def test_the_safeguard_cap_is_worked_out_again(example):
    put(SafeguardChoice(operator_id=VAT, year=2025, chosen=True))
    submission = sealed(year=2025)
    found = received(upload := Upload("a.zip", latest_return(Position.at(VAT), 2025)))
    assert (found["status"], found["VR_declared"], found["VS_recomputed"]) == ("agrees", None, f"{submission.cap_eur}")
    changed = received(repacked(upload, "inputs.json", lambda basis: basis["drivers"][0].update(quantity="1")))
    assert "R_conventional" in [cause["name"] for cause in changed["differences"]]
    with pytest.raises(Refused, match="non è sigillato"):
        latest_return(Position.at(VAT), 2024)


def test_figures_that_do_not_follow_from_the_inputs_are_named():
    def more_revenue(basis):
        basis["volumes"][0]["revenue_eur"] = str(Decimal(basis["volumes"][0]["revenue_eur"]) + 500)

    def moved_to_january(basis):
        more_revenue(basis)
        basis["volumes"][-1]["revenue_eur"] = str(Decimal(basis["volumes"][-1]["revenue_eur"]) - 500)

    upload = sent()
    found = received(repacked(upload, "inputs.json", more_revenue))
    assert found["status"] == "differs"
    assert [(cause["name"], cause["effect"]) for cause in found["differences"]] == [("R", "-500.00")] * 2

    found = received(repacked(upload, "inputs.json", moved_to_january))
    assert found["status"] == "differs"
    assert [(cause["months"], cause["effect"]) for cause in found["differences"]] == [
        (["2025-01"], "-500.00"),
        (["2025-12"], "500.00"),
    ]
    assert found["differences"][0]["cause"].startswith("Ricavi, R1, gennaio 2025: non segue")


def test_what_is_not_a_whole_return_is_refused_and_not_kept(monkeypatch):
    upload = sent()
    members = members_of(upload)

    def cell(**changes):
        return repacked(upload, "inputs.json", lambda basis: basis["volumes"][0].update(changes))

    cases = [
        (Upload("a.pdf", b"%PDF"), "Non è una comunicazione"),
        (zipped({"verify.py": b"raise SystemExit"}), "Non è una comunicazione"),
        (Upload("a.zip", upload.content[:-100]), "troncato"),
        (zipped({**members, "inputs.json": b"{}"}), "inputs.json' manca o è stato modificato"),
        (zipped({**members, "altra/inputs.json": b"{}"}), "stesso nome"),
        (zipped({**members, "return.json": json.dumps({"format": 99})}), "più recente"),
        (repacked(upload, "2025.json", lambda content: content.update(R="1.00")), "stessi dati del PDF"),
        (repacked(upload, "2025.json", lambda content: content.update(operator="1")), "danneggiato"),
        (repacked(upload, "2025.json", lambda content: content["months"][0].update(month="x")), "danneggiato"),
        (cell(heat_mwh="1e999999"), "volumes.heat_mwh"),
        (cell(run="__import__('os')"), "volumes.run"),
        (repacked(upload, "inputs.json", lambda basis: basis["inputs"].update(rule_sets=[])), "si contraddicono"),
    ]
    for bad, cause in cases:
        found = received(bad)
        assert (found["status"], cause in (found["error"] or "")) == ("refused", True), (cause, found)
    monkeypatch.setattr(opening, "MAX_EXPANDED_MEGABYTES", 1)
    assert "supera il limite" in received(zipped({**members, "zeri": bytes(2**20)}))["error"]
    assert not ReceivedReturn.objects.exists()


def test_only_a_signature_says_who_sent_it(stamping, authority):
    submission = sealed(complete_2024())
    assert received(Upload("a.zip", return_zip(submission)))["signed_by"] == []
    stamp_what_is_due()
    signed = authority.pades(sealed_file(submission, "pdf").read_bytes())
    attach_signature(submission, file=Upload("a.pdf", signed), author="prova")
    upload = Upload("a.zip", return_zip(submission))
    found = received(upload)
    assert ([signer["name"] for signer in found["signed_by"]], found["conflict"]) == ([SIGNER], False)
    assert ReceivedReturn.objects.latest("id").authority.name == "Prova tsa"
    assert "marca temporale" in received(repacked(upload, ".xlsx", b"altro"))["error"]
    assert "non è il PDF sigillato" in received(repacked(upload, "firmata.pdf", authority.p7m(b"%PDF altro")))["error"]

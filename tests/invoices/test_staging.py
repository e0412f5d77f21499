"""A billing table between its confirmation and its last batch."""

import json

from registers.files.store import Upload
from registers.invoices.issued.lookups import having
from registers.invoices.issued.models import Invoice
from registers.invoices.mapping.rulebook import Rulebook
from registers.invoices.reading.documents import Line
from registers.invoices.storing import batches, jobs, staging
from registers.invoices.storing.models import StagedLine
from tests.support.invoices import AUTHOR, allocated, point_rule, set_rules, usual_rules
from tests.support.register import VAT

LINE = Line("", "Energia termica", "100", "kWh", "2026-01-01", "2026-01-31", "", "12", "", "", [("data", "", "TLR-1")])


def staged(documents, lines):
    usual_rules()
    job = jobs.queue(VAT, Upload("righe.csv", b"righe"), author=AUTHOR)
    staging.stage(job, documents, lines)
    return job


def test_runs_and_the_single_lines_of_an_earlier_release_are_taken_up_in_mid_shelf(operator, monkeypatch):
    monkeypatch.setattr(jobs, "BATCH_MEMBERS", 2)
    numbers = ["1", 'A"2', "B\\3", "{4,NULL}", "NULL"]
    run = staging.run_of([(at, "TD01", numbers[at], "2026-02-10", LINE, "", "") for at in (3, 0, 2, 1)])
    single = [(at, json.dumps(["TD01", numbers[at], "2026-02-10", LINE])) for at in (4, 0)]
    jobs.advance(staged(5, [run, *single]).pk)

    stored = sorted(having(Invoice, VAT, "number", numbers), key=lambda row: row.pk)
    assert [(row.number, row.amount_eur) for row in stored] == list(zip(numbers, [24, 12, 12, 12, 12], strict=True))
    assert not StagedLine.objects.exists()


def test_a_rule_recorded_while_a_batch_waits_for_its_turn_applies_to_it(operator):
    job = staged(1, [(0, staging.encode("TD01", "1", "2026-02-10", LINE))])
    rulebook = Rulebook.of(VAT)
    ready = batches.get_ready(job, list(staging.found_in(job)), rulebook)
    set_rules(point_rule("TLR-1", "TER"))

    batches.store_batch(job, ready.batch, Rulebook.of(VAT, rulebook), ready)

    assert allocated() == {"2026-01 TER": ("12.00", "100")}

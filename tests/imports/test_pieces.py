"""A long table goes through in pieces, and must come out as it does in one."""

import random
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from registers import recording
from registers.documents.models import Attachment
from registers.files import scratch
from registers.imports import runs, summing
from registers.invoices.issued.models import Invoice
from registers.invoices.storing import billing
from registers.ledger import chain, pieces
from registers.volumes.models import Volume
from reporting.verification.register import verify_register
from tariffs.imports.operation import Order, record_import, rehearse_import
from tariffs.imports.preview import preview_import
from tariffs.results.models import MonthResult
from tests.support.imports import HEADER, imported, refusal, text_file
from tests.support.register import VAT, network, production, put, volume

NETWORKS = ["R1", "R2", "R3", "R4", "R5"]


@pytest.fixture
def both_ways(operator, monkeypatch):
    """Gives what a function finds in one piece, having checked that it finds the same in many."""
    put(*map(network, NETWORKS[1:]), *map(production, NETWORKS[1:]), volume("7", "800", network="R4"))

    def run(find):
        found = []
        for size in (scratch.PIECE, 7):
            with monkeypatch.context() as patch, transaction.atomic():
                patch.setattr(scratch, "PIECE", size)
                patch.setattr(runs, "RUN", min(size // 2, runs.RUN))
                patch.setattr(runs, "SHORTEST", size // 7)
                patch.setattr(pieces, "NETWORKS_A_SHELF", 1)
                patch.setattr(summing, "_MOST_IN_MEMORY", size // 3)
                patch.setattr(billing, "_DOCUMENTS_A_SHELF", size // 3)
                found.append(find())
                transaction.set_rollback(True)
        assert found[0] == found[1]
        return found[0]

    return run


def table(*more, name="volumi.csv", heat="{},5"):
    """In no order, so that each network's rows are all over the file. The further rows come last."""
    rows = [
        f"{code};{category};2026-{month:02};{heat.format(100 + month)};{12000 + month},10"
        for code in NETWORKS
        for category in ("DOM", "TER")
        for month in range(7, 11)
    ]
    random.Random(1).shuffle(rows)
    return text_file(HEADER + "\n".join([*rows, *more, ""]), name)


def test_the_same_rows_counts_results_and_doubts_in_one_entry_that_verifies(both_ways):
    def find():
        before = chain.head(VAT).number
        again = text_file(HEADER + "R2;DOM;2026-09;109,5;12009,10\n", "ancora.csv")
        result = imported(table("R5;DOM;2026-11;111000;12000", "R1;TER;2026-12;0,5;12000"), again, reason="Prova")
        entry = chain.head(VAT)
        assert (entry.number, verify_register().ok) == (before + 1, True)
        assert bool(result.outcome.changes.shelves) == (scratch.PIECE == 7)
        assert {change.fact.pk for change in result.changes} == {
            *Volume.objects.current(VAT).values_list("pk", flat=True)
        }
        return (
            result.sentences(),
            {name: own["rows"] for name, own in entry.content.items()},
            sorted(map(str, result.doubts)),
            [(change.fact.place, change.before.heat_mwh) for change in result.outcome.corrections()],
            sorted(str(row.values()) for row in Volume.objects.current(VAT)),
            list(Attachment.objects.of(VAT).values_list("sha256")),
            list(MonthResult.objects.order_by("month", "network").values_list("cap_eur", "cells", "coverage")),
        )

    sentences, content, doubts, corrections, *_stored, results = both_ways(find)

    assert sentences == ["Calore e ricavi: nuovi 41, invariati 0, modificati 1"]
    assert (content[Volume.table()], len(doubts), len(corrections), len(results)) == (42, 2, 1, 22)


def test_the_same_errors_and_nothing_stored(both_ways):
    bad = ["R3;TER;2026-08;1;100", "R2;DOM;2025-12;5;500", "R9;DOM;2026-01;5;500", "R1;DOM;2026-01;x;500"]

    def find():
        found = refusal(table(*bad)), refusal(table(*bad[:2]))
        assert Volume.objects.of(VAT).count() == 1
        return found

    reading, recorded = both_ways(find)

    for problems, causes in ((reading, ["R9", "«x»"]), (recorded, ["indica il motivo"])):
        assert all(cause in "\n".join(problems) for cause in ["valori diversi", "non è in servizio", *causes])


def test_the_same_preview_whose_fingerprint_confirms_the_import(both_ways):
    def find():
        preview = preview_import(Order([table()], VAT))
        record_import(Order([table()], VAT), author="a", reason="Prova", previewed=preview.result.fingerprint)
        assert imported(table()).totals == {"unchanged": 40}
        return preview.result.fingerprint, preview.changed, sorted(preview.new), list(preview.sentences())

    _fingerprint, changed, new, sentences = both_ways(find)

    assert (len(changed), len(new), len(sentences)) == (1, 39, 2)


def test_a_rejected_row_is_not_counted_in_the_preview(both_ways):
    def find():
        with rehearse_import(Order([table("R2;DOM;2025-12;5;500")], VAT)) as result:
            return result.totals, result.rejected

    assert both_ways(find) == ({"new": 39, "changed": 1}, 1)


def test_a_doubt_in_every_row_is_asked_and_confirmed(both_ways):
    def find():
        asked = []

        def agreed(questions):
            asked.extend(sorted((doubt.mark, fact.place) for doubt, fact in questions))
            return True

        record_import(Order([table(heat="{}000")], VAT), author="a", reason="Prova", agreed=agreed)
        assert not imported(table(heat="{}000")).questions
        return asked

    assert len(both_ways(find)) == 40


def test_the_same_sums_of_customers_in_files_that_overlap(both_ways):
    rows = [f"K{customer};{code};DOM;2026-09;2,5;300\n" for customer in range(12) for code in NETWORKS]
    rows += [f"K1;{code};TER;2026-09;2,5;300\n" for code in NETWORKS]

    def find():
        imported(*(text_file(f"cliente;{HEADER}{''.join(own)}", f"{len(own)}.csv") for own in (rows[:50], rows[5:])))
        return sorted(Volume.objects.current(VAT).filter(month=date(2026, 9, 1)).values_list("category", "heat_mwh"))

    assert both_ways(find) == [("DOM", Decimal(30))] * 5 + [("TER", Decimal("2.5"))] * 5


def test_the_same_halves_of_a_wide_table(both_ways):
    def half(measure, figure, codes):
        rows = "".join(f"{code};DOM;{measure};{figure};{figure};{figure}\n" for code in codes)
        return text_file(f"rete;categoria;voce;2026-08;2026-09;2026-10\n{rows}", f"{measure}.csv")

    def find():
        imported(half("calore_mwh", "10,5", NETWORKS), half("ricavi_eur", "1200,50", NETWORKS[::-1]), reason="Prova")
        result = imported(half("ricavi_eur", "1300,50", NETWORKS), reason="Prova")
        return result.totals, len(result.notices), {*Volume.objects.current(VAT).values_list("heat_mwh", "revenue_eur")}

    assert both_ways(find) == ({"changed": 15}, 1, {(Decimal("10.5"), Decimal("1300.5"))})


def test_the_same_invoices_from_lines_that_lie_far_apart(both_ways):
    charges = ("Energia termica;100,00", "Quota fissa;20,00", "Totale fattura;120,00")
    rows = [f"{number};10/10/2026;{charge}" for charge in charges for number in (*range(1, 41), 1)]

    def lines(*more):
        return text_file("\n".join(["numero_fattura;data_fattura;descrizione;importo_eur", *rows, *more, ""]))

    def find():
        problems, notices = refusal(lines("2;11/10/2026;Bollo;2,00")), imported(lines()).notices
        return problems, notices, list(Invoice.objects.order_by("id").values_list("amount_eur", "content_hash"))

    problems, notices, invoices = both_ways(find)

    assert "un’altra data" in problems[0]
    assert (len(notices), [amount for amount, _hash in invoices]) == (2, [120] * 40)


def test_errors_without_end_are_cut_short(both_ways, monkeypatch):
    monkeypatch.setattr(recording, "MOST_PROBLEMS", 3)
    early = text_file(HEADER + "".join(f"R1;DOM;2025-{month:02};5;500\n" for month in range(1, 13)))

    problems = both_ways(lambda: refusal(early))

    assert len(problems) == 4
    assert "Gli errori sono troppi" in problems[0]


def test_marks_and_firsts_remember_as_a_set_and_a_dictionary_do(monkeypatch):
    monkeypatch.setattr(scratch, "PIECE", 2)
    draw, marks, firsts, plain = random.Random(2), scratch.Marks(), scratch.Firsts(), {}
    for turn in range(2000):
        key = draw.randint(-300, 300) * draw.choice((1, 16_381, 16_381 << 8))
        assert (key in marks, marks.add(key)) == (key in plain, key not in plain)
        assert firsts.setdefault(key, turn) == plain.setdefault(key, turn)
    assert len(firsts) == len(plain)

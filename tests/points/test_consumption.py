"""The table `consumi`, its history, and where each point belongs."""

import io
import zipfile
from datetime import date
from decimal import Decimal as D

from registers.documents.models import Attachment
from registers.ledger.differences import differences
from registers.ledger.position import Position
from registers.points.figures import Reading
from registers.points.models import Consumption
from registers.points.placing import Place, Placer
from registers.points.queries import point_years
from reporting.verification.bundle import write_bundle
from reporting.verification.checker.bundles import check_bundle
from tariffs.imports.operation import Order
from tariffs.imports.preview import preview_import
from tests.support.imports import imported, refusal, saved, text_file, workbook
from tests.support.register import VAT

HEADER = "utenza;mese;calore_kwh\n"
RULES = "utenza;rete;categoria;tipologia\nROSSI-*;R1;DOM;T\n"


def consumi(rows, header=HEADER):
    return text_file(header + rows, "consumi.csv")


def heat(year=2026):
    return {
        point.code: {month.month: reading.heat_kwh for month, reading, _place in point.months()}
        for point in point_years(VAT, year)
    }


def test_a_later_month_is_new_and_only_a_replaced_figure_needs_a_reason(operator):
    imported(consumi("0017;2026-01;1.200,50\nrossi-1;gen-26;-30\n"))
    assert imported(consumi("0017;2026-02;900\n")).outcome.counts() == {"new": 1}
    assert imported(consumi("0017;2026-01;1200,5\n")).outcome.counts() == {"unchanged": 1}
    assert "indica il motivo" in refusal(consumi("0017;2026-01;1300\n"))[0]
    imported(consumi("0017;2026-01;1300\n"), reason="Rilettura")
    assert heat() == {"0017": {1: 1300, 2: 900}, "ROSSI-1": {1: -30}}
    after, before, _first = Consumption.objects.current(VAT).get(code="0017").history()
    assert differences(before, after) == [("Calore (kWh), gennaio 2026", "1.200,5", "1.300")]


def test_a_file_without_a_column_leaves_its_figures_alone(operator):
    header = "Utenza;Mese;Calore (MWh);Potenza (kW);volume_m3;portata_m3h;Ricavi €\n"
    imported(consumi("A;2026-01;1,5;20;40;0,8;180,00\n", header))
    imported(consumi("A;2026-01;1500\nA;2026-02;0\n"))
    [point] = point_years(VAT, 2026)
    assert point.readings[:3] == [Reading(D(1500), D(20), D(40), D("0.8"), D(180)), Reading(D(0)), None]


def test_a_column_for_each_month(operator):
    imported(consumi("A;calore_kwh;100;200\nA;potenza_kw;15;15\n", "utenza;grandezza;gen-26;feb-26\n"))
    assert next(point_years(VAT, 2026)).readings[1] == Reading(D(200), D(15))
    assert "manca il calore di 2026-03" in refusal(consumi("A;potenza_kw;15\n", "utenza;grandezza;mar-26\n"))[0]


def test_every_bad_row_is_named_and_nothing_is_stored(operator):
    rows = "A;2026-01;100;5\nA;2026-01;-20;5\nB;2026-01;100;-5\nC;2026-01;;5\nD*;2026-01;1;1\n"
    said = refusal(consumi(rows, "utenza;mese;calore_kwh;potenza_kw\n"))
    assert [problem.split(": ")[0] for problem in said if not problem.startswith("Avviso")] == [
        "consumi.csv, riga 3, colonna «mese»",
        "consumi.csv, riga 4, colonna «potenza_kw»",
        "consumi.csv, riga 5, colonna «calore_kwh»",
        "consumi.csv, riga 6, colonna «utenza»",
    ]
    assert not Consumption.objects.exists()


def test_a_point_with_no_rule_waits_by_name(operator):
    result = imported(consumi("ROSSI-1;2026-01;1\nBIANCHI;2026-01;2\n"), text_file(RULES, "utenze.csv"))
    assert [str(notice).rsplit(": ", 1)[1] for notice in result.notices] == ["BIANCHI."]
    assert {point.code: point.places[0] for point in point_years(VAT, 2026)} == {
        "BIANCHI": None,
        "ROSSI-1": ("R1", "DOM", "T"),
    }


def test_the_most_exact_rule_that_has_begun_places_a_point():
    march = date(2026, 3, 1)
    placer = Placer(
        [
            ("*", "R0", "DOM", "", None, None),
            ("A*", "R1", "DOM", "T", None, None),
            ("A1", "R2", "DOM", "T", march, None),
            ("B", "R1", "DOM", "T", None, D(10)),
            ("B", "R1", "TER", "T", None, D(22)),
        ]
    )
    assert [place.network for place in placer.places("A1", 2026)[:4]] == ["R1", "R1", "R2", "R2"]
    assert placer.places("C", 2026)[0] == Place("R0", "DOM", "")
    assert placer.places("B", 2026)[0] is None


def test_a_bundle_holds_pseudonyms_and_no_file_with_codes(operator, tmp_path):
    book = workbook(
        consumi=[("utenza", "mese", "calore_kwh"), ("ROSSI-1", "2025-12", 5), ("ROSSI-1", "2026-10", 7)],
        volumi=[("rete", "categoria", "mese", "calore_mwh", "ricavi_eur"), ("R1", "DOM", "2026-10", 1, 120)],
    )
    imported(saved(book), text_file(RULES, "utenze.csv"))
    assert len({row.private_digest for row in Consumption.objects.all()}) == 1
    write_bundle(Position.at(VAT), 2026, stream := io.BytesIO())
    with zipfile.ZipFile(stream) as bundle:
        assert not any(b"ROSSI" in bundle.read(name) for name in bundle.namelist())
        kept = [f"documents/{row.sha256}" for row in Attachment.objects.of(VAT)]
        assert len(kept) == 2
        assert not set(kept) & set(bundle.namelist())
    (tmp_path / "b.zip").write_bytes(stream.getvalue())
    assert check_bundle(tmp_path / "b.zip", [])[0] == []


def test_the_preview_shows_months_and_replaced_figures(operator):
    imported(consumi("A;2026-01;100\nB;2026-01;100\n"))
    preview = preview_import(Order([consumi("A;2026-01;110\nB;2026-02;20\nB;2026-03;30\n")]))
    assert [(item.key, item.differences) for item in (*preview.changed, *preview.new)] == [
        ("A · 2026", [("Calore (kWh), gennaio 2026", "100", "110")]),
        ("B · 2026", [("febbraio–marzo 2026", "", "50 kWh")]),
    ]

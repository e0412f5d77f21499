"""Exports whose other columns or titles change what the figures mean: each is read right, or stops."""

import pytest

from registers.points.models import Consumption
from tariffs.imports.gathering import gather
from tests.support.imports import problems_in, text_file
from tests.support.register import VAT

H = "rete;categoria;mese;calore_mwh;ricavi_eur"
ROW = "R1;DOM;2026-01;8;800,00"


def sale_and_other(header, sale, other, sign=""):
    return f"cliente;{H};{header}\nC1;R1;DOM;2026-01;10;1000,00;{sale}\nC1;R1;DOM;2026-01;{sign}2;{sign}200,00;{other}"


READ = {
    "no reversal": f"{H};Storno\n{ROW};N",
    "a reversal": sale_and_other("Flag storno", "", "1"),
    "a credit note's flag": sale_and_other("Nota di credito", "No", "Sì"),
    "type and name": sale_and_other("Documento", "TD01 - Fattura", "TD04 - Nota di credito"),
    "short types": sale_and_other("Tipo", "FAT", "NCR"),
    "a credit note with its minus": sale_and_other("Causale", "Vendita", "Nota credito cliente", "-"),
    "void, in short": f"cliente;{H};Ann.\nC1;{ROW};N\nC2;{ROW};S",
    "code and name": "Cod. rete;Rete;Categoria;Mese;MWh;Imponibile;IVA;Totale €\nR1;Centro;DOM;01/2026;8;800,00;80;880",
    "customer and point": f"Codice cliente;Cliente;Utenza;{H}\n1;Rossi;U1;{ROW}",
    "shortened": "DES_IMPIANTO;Tipologia d'uso;Mese rif.;QTA_KWH;IMP_NETTO\nR1;DOM;01/2026;8000;800,00",
    "number and name of a month": "Anno;Mese;Rete;Categoria;MWh;Imponibile\n2026;01 - Gennaio;R1;DOM;8;800,00",
    "day of issue": "Rete;Categoria;Data;Mese consumi;MWh;Imponibile\nR1;DOM;10/02/2026;01/2026;8;800,00",
    "thousands": f"Importi in €/mgl\n{H}\nR1;DOM;2026-01;8;0,8",
    "a pivot's blank": f"{H}\n{ROW}\n(vuoto);(vuoto);(vuoto);;",
    "a remark": f"{H};note\n{ROW};stornata la fattura 12",
    "a unit of the company": f"{H};unità\n{ROW};Nord",
    "a fixed charge within": f"{H};Quota fissa\n{ROW};100,00",
    "a company named Totale": f"cliente;{H}\nRossi;R1;DOM;2026-01;4;400,00\nTotale S.r.l.;R1;DOM;2026-01;4;400,00",
    "no correction": f"{H};rettifica\n{ROW};no",
    "a lettered zone": f"cliente;{H};Zona\nC1;R1;DOM;2026-01;4;400,00;A\nC2;R1;DOM;2026-01;4;400,00;D",
}
STOP = {
    "a credit note in words": (sale_and_other("Causale", "Vendita", "NOTA CREDITO CLIENTE"), "una nota di credito"),
    "a credit note's number": (sale_and_other("N. documento", "FT 12", "NC 3"), "una nota di credito"),
    "provisional and final": (sale_and_other("Situazione", "Provvisorio", "Definitivo"), "sembra cambiare"),
    "a fixed charge apart": (
        "Rete;Categoria;Mese;MWh;Importo;Quota fissa\nR1;DOM;01/2026;8;700,00;100,00",
        "comprende",
    ),
    "letters": (sale_and_other("TD", "F", "N"), "sembra cambiare"),
    "both signs": (sale_and_other("Tipo doc.", "NC", "NC", "-"), "sia positivi sia negativi"),
    "day of cancelling": (sale_and_other("Data annullamento", "", "12/02/2026"), "sembra cambiare"),
    "another unit": (f"{H};unità\n{ROW};Gcal", "non si può convertire"),
    "rejected": (sale_and_other("SDI", "Consegnata", "Scartata"), "sembra cambiare"),
    "cooling": (sale_and_other("Servizio", "Teleriscaldamento", "Teleraffrescamento"), "non è ricavo"),
    "a part": (f"cliente;{H}\nCondomini;{ROW}\ndi cui Rossi;R1;DOM;2026-01;2;200,00", "già compresa"),
    "one row with two remarks": (f"{H};note\n{ROW};prima\n{ROW};ricontrollato", "lasciane una"),
    "a total with VAT": ("Rete;Categoria;Mese;MWh;IVA €;Totale €\nR1;DOM;01/2026;8;80,00;880,00", "comprendere l’IVA"),
    "of which VAT": ("Rete;Categoria;Mese;MWh;Importo;di cui IVA\nR1;DOM;01/2026;8;880,00;80,00", "comprendere l’IVA"),
    "VAT in the title": (f"Importi comprensivi di I.V.A.\n{H}\n{ROW}", "IVA esclusa"),
    "VAT in short": (f"Importi IVA incl.\n{H}\n{ROW}", "IVA esclusa"),
    "running totals": (f"Valori progressivi da inizio anno\n{H}\n{ROW}", "di ogni mese"),
    "day of issue": ("Rete;Categoria;Data;Dal;MWh;Ricavi\nR1;DOM;10/02/2026;01/01/2026;8;800,00", "mesi diversi"),
    "numbered as a credit note": ("Numero;Data;Voce;Importo\nNC/5;10/02/2026;Energia;20,00", "una nota di credito"),
    "the invoice's total on each line": (
        "Numero;Data;Voce;Totale imponibile\n1;10/02/2026;Energia;105,00\n1;10/02/2026;Quota fissa;105,00",
        "l’importo di ogni riga",
    ),
}


def test_they_give_the_plain_file_s_figures(operator):
    found = {}
    for name, text in READ.items():
        batch = gather([text_file(f"{text}\n")], VAT)
        found[name] = batch.problems or [(f.network, f.month.month, f.heat_mwh, f.revenue_eur) for f in batch.facts]
    assert {name: rows for name, rows in found.items() if rows != [("R1", 1, 8, 800)]} == {}


def test_they_stop_and_say_why(operator):
    said = {name: " ".join(problems_in(text_file(f"{text}\n"))) for name, (text, _cause) in STOP.items()}
    assert {name: text for name, text in said.items() if STOP[name][1] not in text} == {}


@pytest.mark.parametrize(("headers", "cells"), [("Cliente", "Rossi"), ("Rete;Categoria", "R1;DOM")])
def test_consumption_may_also_describe_its_point(operator, headers, cells):
    batch = gather([text_file(f"{headers};Codice utenza;Mese;Consumo kWh\n{cells};U1;01/2026;100\n")], VAT)
    assert batch.problems == []
    assert [(type(fact), fact.code) for fact in batch.facts] == [(Consumption, "U1")]

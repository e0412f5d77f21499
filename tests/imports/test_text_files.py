from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from registers.files.store import Upload
from registers.imports.cells import MAX_FILE_BYTES, MAX_ROWS
from tariffs.imports.gathering import gather
from tests.support.imports import HEADER, problems_in, read, text_file
from tests.support.register import VAT

pytestmark = pytest.mark.django_db

CLEAN = [
    ("0017", "DOM", date(2024, 1, 1), Decimal("1234.567"), Decimal("150000.25")),
    ("0017", "DOM", date(2024, 2, 1), Decimal("1.234"), Decimal("-12.5")),
]
ROWS = "0017;DOM;2024-01;1234,567;150000,25\n0017;DOM;2024-02;1,234;-12,5\n"

AS_SAVED = {
    "clean": "rete,categoria,mese,calore_mwh,ricavi_eur\n"
    "0017,DOM,2024-01,1234.567,150000.25\n0017,DOM,2024-02,1.234,-12.5",
    "italian report": "Calore Esempio, vendite 2024;;;;\r\n\r\nRicavi €;MESE;Calore (MWh);Rete;Categoria;\r\n"
    "150.000,25 €;gen-24;1.234,567;0017;DOM;\r\n;;;;\r\n-12,50 €;Febbraio 2024;1,234;0017;DOM;\r\n"
    "149.987,75 €;Totale;1.235,801;;;\r\nFonte: fatturazione;;;;\r\n",
    "english": 'rete,categoria,mese,calore_mwh,ricavi_eur\n0017,DOM,1/31/2024,"1,234.567","150,000.25"\n'
    "0017,DOM,2/29/2024,1.234,(12.50)\n",
    "tabs and kWh": "rete\tcategoria\tmese\tcalore_kwh\tricavi\r0017\tDOM\t01/2024\t1.234.567\t150 000,25\r"
    "0017\tDOM\t29/02/2024\t1.234\t-12,5\r",
    "declared separator": f"sep=;\n{HEADER}{ROWS}",
    "row of units": f"{HEADER};;;MWh;€\n{ROWS}",
    "kWh in the row of units": "rete;categoria;mese;Calore;Ricavi\n;;;kWh;€\n"
    "0017;DOM;2024-01;1234567;150000,25\n0017;DOM;2024-02;1234;-12,5\n",
    "dashes in the total": f"{HEADER}{ROWS}Totale;-;-;1235,801;149987,75\n",
    "wide, year in the title": "Vendite, anno 2024\nrete;categoria;dato;Gennaio;Febbraio\n"
    "0017;DOM;MWh;1234,567;1,234\n0017;DOM;€;150000,25;-12,5\n",
    "header on every page": HEADER + ROWS.replace("\n", f"\n{HEADER}"),
    "subtotals": f"{HEADER}0017;DOM;2024-01;1234,567;150000,25\n0017 Totale;;;1234,567;150000,25\n"
    "0017;DOM;2024-02;1,234;-12,5\n0017 Totale;;;1,234;-12,5\nTotale complessivo;;;1235,80;149987,75\n",
    "year apart": "rete;categoria;anno;mese;calore_mwh;ricavi_eur\n"
    "0017;DOM;2024;1;1234,567;150000,25\n0017;DOM;2024;febbraio;1,234;-12,5\n",
    "wide, a row for each measure": "rete;categoria;grandezza;gen-24;feb-24;mar-24;Totale\n"
    "0017;DOM;Calore (kWh);1234567;1234;;1235801\n0017;DOM;Ricavi €;150000,25;-12,5;;149987,75\n"
    "Totale;;Ricavi €;150000,25;-12,5;;149987,75\n",
    "wide, measure in the header": "rete;categoria;calore_mwh_2024-01;Calore feb-24 (MWh);Ricavi 01/2024;feb 2024 €\n"
    "0017;DOM;1234,567;1,234;150000,25;-12,5\n",
    "wide, measure above": ";;Calore (MWh);;Ricavi (€);\nrete;categoria;gen-24;feb-24;gen-24;feb-24\n"
    "0017;DOM;1234,567;1,234;150000,25;-12,5\n",
    "wide, measure below": "rete;categoria;gen-24;;feb-24;\n;;MWh;€;MWh;€\n0017;DOM;1234,567;150000,25;1,234;-12,5\n",
    "wide, month above": ";;gen-24;;feb-24;\nrete;categoria;calore_mwh;ricavi_eur;calore_mwh;ricavi_eur\n"
    "0017;DOM;1234,567;150000,25;1,234;-12,5\n",
    "wide, year apart": "rete;categoria;anno;dato;um;Gennaio;Febbraio\n"
    "0017;DOM;2024;Calore;MWh;1234,567;1,234\n0017;DOM;2024;Ricavi;€;150000,25;-12,5\n",
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_every_form_gives_the_clean_result(form):
    assert read(text_file(AS_SAVED[form])) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    text = "categoria;nome;IVA sul calore;Accisa gas;Misura\nDOM;Città – più €;AGEVOLATA;Civile;A monte\n"
    assert read(text_file(text, encoding=encoding))[0][:3] == ("DOM", "Città – più €", "agevolata")


@pytest.mark.parametrize("name", ["Città".encode("cp850"), "Città".encode("mac_roman"), "Città ".encode() + b"\xe8"])
def test_another_encoding_is_refused_at_its_line(name):
    content = b"categoria;nome;iva_calore;accisa_gas;misura\nDOM;%s;agevolata;civile;a monte\n" % name
    [problem] = problems_in(Upload("c.csv", content))
    assert problem.startswith("c.csv, riga 2: Qui il testo non è in UTF-8")


def test_punctuation_of_windows_1252_is_not_taken_for_another_code_page():
    text = "categoria;nome;iva_calore;accisa_gas;misura\nDOM;Attività, uffici ecc…;ordinaria;civile;a monte\n"
    assert read(text_file(text, encoding="cp1252"))[0][1] == "Attività, uffici ecc…"


def test_the_accounting_format_shows_zero_as_a_dash():
    assert read(text_file(f"{HEADER}R1;DOM;2024-07;0; -   € \n"))[0][3:] == (0, 0)


def test_quantities_and_indices_may_be_wide_too():
    drivers = text_file("rete;categoria;tipologia;voce;gen-24;feb-24;Totale\nR1;DOM;monomia;Tc;1.200;0,5;1.200,5\n")
    assert [row[-1] for row in read(drivers)] == [1200, Decimal("0.5")]
    indices = text_file("indice;unita;materia_prima_gas;2024-01;2024-02\nGAS;euro/smc;sì;0,33;\n")
    assert read(indices) == [("GAS", date(2024, 1, 1), Decimal("0.33"), "€/Smc", True)]


def test_heat_and_revenue_may_come_in_two_wide_files():
    heat = text_file("Calore erogato in MWh\nrete;categoria;gen-24;feb-24\n0017;DOM;1234,567;1,234\n")
    revenue = text_file("rete;categoria;gen-24;feb-24\n0017;DOM;150000,25;-12,5\n", "ricavi.csv")
    assert read(revenue, heat) == CLEAN
    assert "colonna «gen-24»: Per 0017 · DOM · 2024-01 c’è il calore ma mancano i ricavi" in problems_in(heat)[0]


def test_a_doubtful_number_is_settled_by_the_file_or_the_user_and_never_guessed():
    doubtful = text_file(f"{HEADER}R1;DOM;2024-07;1.234;150000\n")  # in summer fixed charges make any price possible
    [problem] = problems_in(doubtful)
    assert problem.startswith("volumi.csv, riga 2, colonna «calore_mwh»: «1.234» è ambiguo")
    assert read(doubtful, decimal_mark=",")[0][3] == 1234
    assert read(text_file(f"{HEADER}R1;DOM;2024-01;1.234;150000,5\n"))[0][3] == 1234
    assert read(text_file(f"{HEADER}R1;DOM;2024-01;1.234;150000.5\n"))[0][3] == Decimal("1.234")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{HEADER}{ROWS}Totale;;;1235,801;149987,76\n", "riga 4, colonna «ricavi_eur»: Il totale è 149.987,76, ma"),
        (f"{HEADER}{ROWS}R1;DOM;2024-03;1.5;1,5\n", "riga 4, colonna «calore_mwh»: «1.5» non segue il resto"),
        (f"{HEADER}R1;DOM;2024-03;1.234;1,5\nR1;DOM;2024-04;1.234;1.5\n", "«1.234» è ambiguo"),
        (f"{HEADER}R1;DOM;2024-03;100.5;1,5\nR1;DOM;2024-04;1.234;1\n", "«1.234» è ambiguo"),
        (f"{HEADER}R1;DOM;2024-03;-;1\n", "«-» non è un numero"),
        ("rete;categoria;mese;calore_gj;ricavi_eur\nR1;DOM;2024-01;1;1\n", "e i valori sono in MWh"),
        ("Anno 2024/25\nrete;categoria;dato;dic;gen\nR1;DOM;MWh;1;2\n", "I mesi sono senza anno"),
        ("rete;categoria;dato;gen-24\nR1;DOM;MWh;1\nTotale;;;2\n", "riga 3, colonna «gen-24»: Il totale è 2"),
        ("rete;categoria;dato;gen-24;Totale\nR1;DOM;€;1;1\nTotale;;€;1;3\n", "riga 3, colonna «Totale»: Il totale è 3"),
        (f"{HEADER}R1;DOM;2024-03;12 kWh;1\n", "«12 kWh» non è un numero in MWh"),
        (f"{HEADER}R1;DOM;2/1/2024;1;1\nR1;DOM;3/1/2024;1;1\n", "non si capisce quale sia il mese"),
        (f"{HEADER};;;kWh;€\n{ROWS}", "Sotto «calore_mwh» c’è scritto «kWh»"),
        (f"{HEADER}{ROWS}0017;DOM;2024-03;12", "riga 4: Il file sembra troncato"),
        (HEADER + "R1;DOM;2024-03;1;1,25\n" * 10 + "R1;DOM;2024-04;1;15", "riga 12: Il file sembra troncato"),
        (f'{HEADER}R1;"DOM;2024-03;1;1\n{ROWS}', "riga 2: Le virgolette aperte"),
        (f'{HEADER}{ROWS}"R1";"DOM";"2024-03";"1";"12', "riga 4: Le virgolette aperte"),
        ("rete,categoria,mese,calore_mwh,ricavi_eur,note\nR1,DOM,2024-01,100,5,1200,\n", "più celle dell’intestazione"),
        ("rete;categoria;mese;calore;ricavi_eur\nR1;DOM;2024-01;1;1\n", "manca la colonna «calore_mwh»"),
        ("rete;categoria;mese;calore_mwh;Ricavi (CHF)\nR1;DOM;2024-01;1;1\n", "«Ricavi (CHF)» è sconosciuta"),
        (f"{HEADER.strip()};calore_kwh\nR1;DOM;2024-01;1;1;1000\n", "dicono la stessa cosa"),
        ("rete;anno;energia_gas_mwh;energia_totale_mwh;emisioni\nR1;2024;1;2;3\n", "se intendi «emissioni_kg_mwh»"),
        ("rete;categoria;gen-24;feb-24\nR1;DOM;1;2\n", "aggiungi la colonna «grandezza»"),
        ("rete;categoria;dato;gen;feb\nR1;DOM;MWh;1;2\n", "I mesi sono senza anno"),
        ("rete;categoria;dato;gen-24;Totale\nR1;DOM;MWh;1;2\n", "colonna «Totale»: Il totale è 2"),
        ("rete;categoria;dato;gen-24;febraio 24\nR1;DOM;MWh;1;2\nR1;DOM;€;1;2\n", "«febraio 24» è sconosciuta"),
        ("nome;cognome\nMario;Rossi\n", "non sono di una tabella nota: nome, cognome"),
        (HEADER, "nulla da importare"),
        ("", "Il file è vuoto"),
        ("%PDF-1.7", "Non è una tabella"),
    ],
)
def test_what_could_be_misread_is_refused(text, expected):
    assert expected in "\n".join(problems_in(text_file(text)))


def test_an_unknown_column_and_repeated_rows_are_named():
    row = "R1;DOM;2024-01;1;120;ok\n"
    batch = gather([text_file(f"{HEADER.strip()};Note\n{row}{row}")], VAT)
    assert batch.problems == []
    unknown, repeated = map(str, batch.notices)
    assert "«Note» è sconosciuta" in unknown
    assert repeated.startswith("volumi.csv, riga 3: Le righe ripetute non si sommano")


def test_rows_that_contradict_each_other_are_not_said_to_count_once():
    assert gather([text_file(f"{HEADER}R1;DOM;2024-01;1;120\nR1;DOM;2024-01;1;130\n")], VAT).notices == []


def test_names_that_differ_only_by_case_are_pointed_out():
    text = "indice;mese;valore;unita;materia_prima_gas\nFOI;2024-01;119;;\nFoi;2024-02;120;;\n"
    [notice] = gather([text_file(text)], VAT).notices
    assert "«Foi» compare anche con altre maiuscole" in notice.message


def test_limits(tmp_path):
    heavy = tmp_path / "pesante.csv"
    with heavy.open("w") as stream:
        stream.write(HEADER + ROWS * 100)
        stream.truncate(MAX_FILE_BYTES + 1)
    assert "limite di 100 MB" in problems_in(Upload(heavy.name, heavy))[0]
    assert "limite di 2.000.000 righe" in problems_in(text_file(HEADER + "x\n" * (MAX_ROWS + 1)))[0]
    endless = problems_in(text_file(HEADER + "R1;DOM;mai;1;1\n" * 5000))
    assert len(endless) == 1001
    assert "troppi" in endless[-1]


@given(st.sampled_from(list(AS_SAVED.values())), st.integers(0, 200), st.binary(max_size=6), st.integers(0, 30))
def test_a_damaged_file_gives_facts_or_problems(text, position, noise, dropped):
    content = text.encode()
    batch = gather([Upload("v.csv", content[:position] + noise + content[position + dropped :])], VAT)
    assert batch.facts or batch.problems

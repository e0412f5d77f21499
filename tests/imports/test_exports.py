"""Sales as billing systems and spreadsheets hand them out: each gives the clean file's figures, or says why not."""

import io
from datetime import date, datetime
from decimal import Decimal

import pytest
import xlsxwriter

from registers.files import scratch
from registers.files.store import Upload
from registers.imports import summing
from registers.imports.cells import MAX_COLUMNS
from registers.imports.models import Alias, ColumnMapping
from registers.masterdata.models import OperatorProfile
from registers.recording import record
from registers.refusals import Refused
from tariffs.imports.operation import Order, rehearse_import
from tests.support.imports import HEADER, problems_in, saved, text_file, workbook
from tests.support.register import VAT, category, network

CLEAN = {"R1 DOM 01": ("100.5", "12000.5"), "R1 DOM 02": ("90.25", "11000.25"), "R2 TER 01": ("50.75", "6000.75")}
ROWS = "R1;DOM;2026-01;100,5;12000,5\nR1;DOM;2026-02;90,25;11000,25\nR2;TER;2026-01;50,75;6000,75\n"
KWH = ROWS.replace("100,5;", "100500;").replace("90,25;", "90250;").replace("50,75;", "50750;")
TWO = ROWS.split("\n", 1)[1]
H = HEADER.strip()


def ending(rows, cell):
    return rows.replace("\n", f";{cell}\n")


def html(body):
    return f"<html><head><meta charset='iso-8859-1'><style>td{{}}</style></head><body>{body}</body></html>"


def table(text):
    return "".join(f"<tr><td>{line.replace(';', '<td>')}" for line in text.splitlines())


@pytest.fixture(autouse=True)
def register(db):
    profile = OperatorProfile(operator_id=VAT, name="Prova", power_mw=Decimal(80))
    networks = [network("R1", name="Città del Piano"), network("R2", name="Borgo Collina")]
    record([profile, *networks, category(), category("TER", name="Terziario")], author="prova@example.org")


def tried(*files):
    uploads = [text_file(file, f"{at}.csv") if isinstance(file, str) else file for at, file in enumerate(files)]
    with rehearse_import(Order(uploads, VAT)) as result:
        return result


def figures(*files):
    result = tried(*files)
    assert list(map(str, result.problems)) == []
    return {
        f"{row.network} {row.category} {row.month:%m}": (
            f"{row.heat_mwh.normalize():f}",
            f"{row.revenue_eur.normalize():f}",
        )
        for row, _status, _before in result.changes
    }


def said(problems):
    return "\n".join(map(str, problems))


READ = {
    "usual headings": f"Cod. impianto;Categoria d'uso;Competenza;kWh fatturati;Fatturato (€)\n{KWH}",
    "net before gross": "Rete;Uso;Mese;MWh;Imponibile;Importo\n" + ending(ROWS, "1,1"),
    "month before date": f"{H};Data\n" + ending(ROWS, "15/03/2026"),
    "names": HEADER
    + ROWS.replace("R1", "CITTA' DEL PIANO", 1)
    .replace("R1", "r1 - Città del Piano")
    .replace("R2", "Borgo Collina (R2)"),
    "unit in the title": f"Consumi in kWh\nRete;Categoria;Mese;Consumo;Ricavi\n{KWH}",
    "unit in a column": "Rete;Categoria;Mese;Quantità;Importo;U.M.\n"
    + ending("R1;DOM;2026-01;100500;12000,5\n", "kWht")
    + ending(TWO, "MWh"),
    "unit in a column with no name for it": "Rete;Categoria;Mese;Consumo;Importo;Misura\n" + ending(KWH, "KWH"),
    "thousands below": "rete;categoria;mese;Calore;Ricavi\n;;;(MWh);(migliaia di €)\n"
    "R1;DOM;2026-01;100,5;12,0005\nR1;DOM;2026-02;90,25;11,00025\nR2;TER;2026-01;50,75;6,00075\n",
    "thousands in the heading": "rete;categoria;mese;calore_mwh;Ricavi €/000\n"
    "R1;DOM;2026-01;100,5;12,0005\nR1;DOM;2026-02;90,25;11,00025\nR2;TER;2026-01;50,75;6,00075\n",
    "thousands, wide": "Importi in k€\nrete;categoria;dato;gen-26;feb-26\nR1;DOM;MWh;100,5;90,25\n"
    "R1;DOM;Ricavi;12,0005;11,00025\nR2;TER;MWh;50,75;\nR2;TER;Ricavi;6,00075;\n",
    "a price in the title is no unit": f"Tariffa 0,12 €/kWh\n{HEADER}{ROWS}",
    "year in the title": f"Anno 2026\n{HEADER}" + ROWS.replace("2026-01", "Gennaio").replace("2026-02", "Febbraio"),
    "periods": HEADER + ROWS.replace("2026-01", "01/01/2026 - 31/01/2026").replace("2026-02", "2026002"),
    "utc": HEADER + ROWS.replace("2026-01", "2025-12-31T23:00:00.000").replace("2026-02", "31/01/2026 23:00"),
    "guards": HEADER + ROWS.replace("100,5", '"=""100,5"""').replace("12000,5", "'12.000,5"),
    "customers, with subtotals": f"Cliente;{HEADER}Rossi;R1;DOM;2026-01;50,25;6000,25\n"
    "Total Italia;R1;DOM;2026-01;40,25;5000,25\nBianchi;R1;DOM;2026-01;10;1000\nTotale;R1;DOM;2026-01;100,5;12000,5\n"
    "Rossi;R1;DOM;2026-02;90,25;11000,25\n;R1;DOM;2026-02;90,25;11000,25\nVerdi;R2;TER;2026-01;50,75;6000,75\n",
    "customers, with a grand total": f"Cliente;{HEADER}A;R1;DOM;2026-01;50,25;6000,25\nB;R1;DOM;2026-01;50,25;6000,25\n"
    "Totale;R1;DOM;2026-01;100,5;12000,5\nA;R1;DOM;2026-02;90,25;11000,25\nC;R2;TER;2026-01;50,75;6000,75\n"
    "Totale generale;;;;241,5;29001,5\n",
    "a customer twice, and a repeat": f"{H};Matricola\nR1;DOM;2026-01;50;6000;1\nR1;DOM;2026-01;0,5;0,5;1\n"
    "R1;DOM;2026-01;50;6000;2\nR1;DOM;2026-01;50,0;6000;2\n" + ending(TWO, 3),
    "charges": f"{H};Voce\nR1;DOM;2026-01;100,5;12000;Energia\nR1;DOM;2026-01;0;0,5;Quota fissa\n"
    + ending(TWO, "Energia"),
    "a subtotal for each customer": f"Cliente;Contatore;{HEADER}Rossi;1;R1;DOM;2026-01;25;3000\n"
    "Rossi;2;R1;DOM;2026-01;25;3000\nTotale Rossi;;R1;DOM;2026-01;50;6000\nVerdi;3;R1;DOM;2026-01;50,5;6000,5\n"
    "Totale Verdi;;R1;DOM;2026-01;50,5;6000,5\nNeri;4;R1;DOM;2026-02;90,25;11000,25\n"
    ";;R1;Totale;2026-02;90,25;11000,25\nSomma Lombardo;5;R2;TER;2026-01;50,75;6000,75\n",
    "debits and credits": f"{H};Tipo\nR1;DOM;2026-01;101,5;12100,5;Addebito\nR1;DOM;2026-01;1;100;Accredito\n"
    + ending(TWO, "Addebito"),
    "revenue in two columns": f"{H};Ricavi da sommare\nR1;DOM;2026-01;100,5;12000;0,5\n{ending(TWO, '')}"
    "Totale;;;241,5;29001;0,5\n",
    "days": f"{HEADER}R1;DOM;05/01/2026;50,25;6000,25\nR1;DOM;19/01/2026;50,25;6000,25\n{TWO}",
    "plus and minus": f"{H};Segno\nR1;DOM;2026-01;101,5;12100,5;+\nR1;DOM;2026-01;1;100;-\n" + ending(TWO, "+"),
    "dare and avere": f"{H};Lato\nR1;DOM;2026-01;101,5;12100,5;Avere\nR1;DOM;2026-01;1;100;Dare\n"
    + ending(TWO, "Avere")
    + "Totale;;;241,5;29001,5;\n",
    "credit notes": f"{H};Tipo doc.\nR1;DOM;2026-01;101,5;12100,5;FT\nR1;DOM;2026-01;1;100;NC\n" + ending(TWO, "FT"),
    "status": f"{H};Stato fattura\nR1;DOM;2026-01;7;700;ANNULLATA\n" + ending(ROWS, "Emessa"),
    "void flag": f"{H};Annullato\nR1;DOM;2026-01;7;700;S\n" + ending(ROWS, "N"),
    "budget": f"{H};Colonna1\nR1;DOM;2026-03;7;700;Budget\n" + ending(ROWS, "Consuntivo"),
    "currency": f"{H};Divisa\n" + ending(ROWS, "EUR"),
    "pivot": "Rete;Categoria;Mese;Somma di calore_mwh;Somma di Imponibile\nR1;DOM;2026-01;100,5;12000,5\n"
    ";;2026-02;90,25;11000,25\n;DOM Risultato;;190,75;23000,75\nR2;TER;2026-01;50,75;6000,75\n"
    "Totale Risultato;;;241,5;29001,5\n",
    "pivot in outline": f"{HEADER}Città del Piano;;;;\n;DOM;;;\n;;2026-01;100,5;12000,5\n;;2026-02;90,25;11000,25\n"
    "R2;;;;\n;TER;2026-01;50,75;6000,75\nGrand Total;;;241,5;29001,5\n",
    "pivot, wide": "rete;categoria;Valori;gen-26;feb-26\nR1;DOM;Somma di MWh;100,5;90,25\n"
    ";;Somma di Imponibile;12000,5;11000,25\nR2;TER;Somma di MWh;50,75;\n;;Somma di Imponibile;6000,75;\n",
    "pivot by customer": "rete;categoria;mese;cliente;MWh;€\nR1;DOM;2026-01;A;50,25;6000,25\n;;;B;50,25;6000,25\n"
    ";;2026-02;A;90,25;11000,25\nR2;TER;2026-01;C;50,75;6000,75\n;;;;241,5;29001,5\n",
    "compact pivot": "Etichette di riga;Somma di MWh;Somma di Imponibile\nCittà del Piano;190,75;23000,75\n"
    "DOM;190,75;23000,75\n2026;190,75;23000,75\ngen;100,5;12000,5\nfeb;90,25;11000,25\nR2;;\nTER;;\n2026;;\n"
    "gen;50,75;6000,75\nTotale complessivo;241,5;29001,5\n",
    "a block for each network": "Rete: R1\ncategoria;mese;calore_mwh;ricavi_eur\n"
    + ROWS.replace("R1;", "").replace("R2;", "Rete: R2\ncategoria;mese;calore_mwh;ricavi_eur\n"),
    "total on top": f"{HEADER}Totale;;;241,5;29001,5\n{ROWS}",
    "subtotal with no word": HEADER + ROWS.replace("R2", "R1;;;190,75;23000,75\nR2") + ";;;241,5;29001,5\n",
    "english footer": f"{HEADER}{ROWS}\n(3 rows affected)\nCompletion time: 2026-03-01T10:00:00\n",
    "footnotes": f"{HEADER}{ROWS}Dati del 2026 da confermare\nUfficio vendite\n",
    "german footer": f"{HEADER}{ROWS}Gesamtergebnis;;;241,5;29001,5\n3 Zeilen ausgewählt.\n",
    "italian footer": f"{HEADER}{ROWS}Numero di record estratti:;3\nStampato il 01/03/2026;;;;Pagina 1 di 1\n",
    "printed list": "01.03.2026   Vendite di calore      1\n------\n| |rete|categoria|mese|calore_mwh|ricavi_eur|\n"
    "|------|\n| |R1|DOM|001.2026|100,5 |12.000,50 |\n------\n01.03.2026   Vendite di calore      2\n"
    "| |rete|categoria|mese|calore_mwh|ricavi_eur|\n| |R1|DOM|002.2026|90,25 |11.000,25 |\n"
    "| |R2|TER|001.2026|50,75 |6.000,75 |\n|*|  |   |  |241,50 |29.001,50 |\n------\n",
    "psql": " rete | categoria | mese | calore_mwh | ricavi_eur\n------+-----+---\n"
    + ROWS.replace(";", " | ").replace(",", ".")
    + "(3 rows)\n",
    "box drawing": "┌──┬──┐\n"
    + "".join(f"│{line.replace(';', ' │ ')}│\n" for line in (H, *ROWS.split()))
    + "└──┴──┘\n",
    "aligned by spaces": "rete            categoria mese    calore_mwh ricavi_eur\n"
    "--------------- --------- ------- ---------- ----------\n"
    + "".join("{:15} {:9} {:7} {:>10} {:>10}\n".format(*row.split(";")) for row in ROWS.split()).replace(
        "R2           ", "Borgo Collina"
    )
    + "\n3 rows selected.\n",
    "some lines in quotes": "rete,categoria,mese,calore_mwh,ricavi_eur\n"
    + "".join('"{},{},{},""{}"",""{}"""\n'.format(*row.split(";")) for row in ROWS.split()),
    "web page with spans": html(
        "<h1>Vendite</h1><table><tr><td><table><tr><th rowspan=2>Rete<th rowspan=2>Categoria<th rowspan=2>Mese"
        "<th colspan=2>Vendite<tr><th>MWh<th>Imponibile<br>&euro;<tr><td rowspan=2>Città del Piano<td rowspan=2>DOM"
        "<td>gen-26<td x:num='100.5'>101<td>12.000,50&nbsp;&euro;<tr><td>feb-26<td>90,25<td>11.000,25"
        f"{table('R2;TER;gen-26;50,75;6.000,75')}<tr><td colspan=3>Totale<td>241,5<td>29.001,50</table></table>"
    ),
}


@pytest.mark.parametrize("form", READ)
def test_an_export_gives_the_clean_figures(form):
    assert figures(READ[form]) == CLEAN


STOPPED = [
    (f"{HEADER}{ROWS}(4 righe interessate)\n", "le righe sono 4, ma nel file sono 3"),
    (f"{HEADER}{ROWS};;;241,5;29001,6\n", "Il totale è 29.001,6"),
    (f"{HEADER}{ROWS}R2;TER;2026-01;50,75;6000,75\nTotale;;;292,25;35002,25\n", "ripetute contano una volta sola"),
    (
        f"Cliente;{HEADER}A;R1;DOM;2026-01;1;120\nB;R1;DOM;2026-01;2;240\nTotale;R1;DOM;2026-01;4;480\n",
        "non è la somma",
    ),
    (f"{H};IVA\nR1;DOM;2026-01;1;120;26,4\nR1;DOM;2026-01;1;130;28,6\n", "compare già con valori diversi"),
    (f"{H};Versione\nR1;DOM;2026-01;1;120;1\nR1;DOM;2026-01;1;130;2\n", "compare già con valori diversi"),
    (f"{H};Note\nR1;DOM;2026-01;1;120;\nR1;DOM;2026-01;1;130;sostituisce la precedente\n", "sembra cambiare"),
    (f"{HEADER}{ROWS};TER;2026-02;1;120\n", "colonna «rete»: La cella è vuota"),
    (f"{HEADER}R1;DOM;2026-01;1;120\nR2;;;;\n", "La riga ha solo «R2»"),
    (f"{HEADER}{ROWS}R1,DOM,2026-03,1,120\n", "riga 5"),
    (f"{HEADER}{ROWS}Totale;;;241,5;29001,5\nNote di credito\nR2;DOM;2026-01;1;120\n", "non sono normali vendite"),
    (f"Budget 2026\n{HEADER}{ROWS}", "non sono normali vendite"),
    (f"{H};Voce\nR1;DOM;2026-01;1;120;Energia\nR1;DOM;2026-01;1;20;Trasporto\n", "voci della bolletta"),
    (f"{H};X\nR1;DOM;2026-01;1;120;Energia\nR1;DOM;2026-01;0;-20;Credito d'imposta\n", "voci della bolletta"),
    (f"Chi;{HEADER}A;R1;DOM;2026-01;1;120\nB;R1;DOM;2026-01;2;240\nTotale B;R1;DOM;2026-01;2;240\n", "non è la somma"),
    (f"{H};D/A\n" + ending(ROWS, "D"), "quale segno"),
    (f"{H};Segno\nR1;DOM;2026-01;9;900;A\nR1;DOM;2026-02;-1;-120;D\n", "negativo e anche in Dare"),
    (f"{H};Segno\n" + ending(ROWS, "H"), "che cosa significhi «H»"),
    (f"{H};X\nR1;DOM;2026-01;9;900;A\nR1;DOM;2026-02;1;120;D\n", "se è «segno»"),
    (f"{H};Dare\n" + ending(ROWS, "5"), "altri importi"),
    (f"{H};Stato\n" + ending(ROWS, "Stornata"), "che cosa significhi «Stornata». Può essere: conta, non conta."),
    (f"{H};Stato\nR1;DOM;2026-01;1;120;bozza\nR1;DOM;2026-02;1;120;ok\nTotale;;;2;240;\n", "in bozza non contano"),
    (f"{H};Valuta\n" + ending(ROWS, "CHF"), "vanno in euro"),
    (f"{H};UM\n" + ending(ROWS, "GJ"), "non si può convertire"),
    (f"{H};UM\n" + ending(KWH, "kWh"), "La riga è in kWh, ma l’intestazione dice MWh"),
    (f"Valori in kWh\n{HEADER}{KWH}", "Il titolo dice kWh"),
    (f"Valori in migliaia\n{HEADER}{ROWS}", "«migliaia»"),
    (f"Importi IVA inclusa\n{HEADER}{ROWS}", "«IVA inclusa»"),
    (f"{HEADER}{ROWS}Importi in migliaia di euro\n", "migliaia di euro"),
    (html(f"<p>Importi ivati</p><table>{table(HEADER + ROWS)}</table>"), "«ivati»"),
    (html(f"<table>{table(HEADER + ROWS)}"), "danneggiato o incompleto"),
    (f"{HEADER}R1;DOM;01/01/2026 - 31/03/2026;1;120\n", "copre più mesi"),
    (f"{HEADER}R1;DOM;25/01/2026;1;120\nR1;DOM;25/02/2026;1;120\n", "può essere il mese 2025-01"),
    ("rete;categoria;mese;calore_kwh;ricavi_eur\nR1;DOM;2026-01;100.500;12000.50\n", "valori inverosimili"),
    (f"{HEADER}R1 - Borgo Collina;DOM;2026-01;1;120\n", "più di un codice: R1, R2"),
    ("Cliente;Rete;Categoria;Mese;Cons.;Val.\nA;R1;DOM;2026-01;1;120\n", "manca la colonna «calore_mwh»"),
    ("Etichette di riga;Somma di MWh;Somma di €\nRossi;1;120\n", "formato compatto"),
    ('[{"rete": "R1"}]', "un file JSON"),
    ("ID;PWXL;N;E\n", "Il formato SYLK"),
]


@pytest.mark.parametrize(("text", "cause"), STOPPED, ids=range(len(STOPPED)))
def test_what_could_be_stored_wrong_stops(text, cause):
    assert cause in said(tried(text).problems)


@pytest.mark.parametrize(
    ("row", "expected"),
    [("1.234;150000", ("1234", "150000")), ("1.234;150", ("1.234", "150")), ("1.234;150,5", ("1.234", "150.5"))],
)
def test_the_only_plausible_reading_is_taken_and_said(row, expected):
    text = f"{HEADER}R1;DOM;2026-01;{row}\n"
    assert figures(text) == {"R1 DOM 01": expected}
    assert "la sola lettura plausibile" in said(tried(text).notices)


def test_amounts_are_rounded_after_they_are_summed():
    text = f"Cliente;{HEADER}" + "".join(f"{name};R1;DOM;2026-01;1;100,0044\n" for name in "ABC")
    assert figures(text) == {"R1 DOM 01": ("3", "300.01")}
    assert "3 righe che differiscono per cliente" in said(tried(text).notices)
    assert "arrotondato al centesimo" in said(tried(text).notices)


def test_sums_that_wait_on_disk_are_the_same(monkeypatch):
    monkeypatch.setattr(summing, "_MOST_IN_MEMORY", 0)
    monkeypatch.setattr(scratch, "PIECE", 2)
    assert figures(READ["customers, with subtotals"]) == CLEAN


def test_exports_that_overlap_count_once_and_two_views_are_not_added():
    one, two = "A;R1;DOM;2026-01;1;120\n", "B;R1;DOM;2026-01;2;240\n"
    whole = {"R1 DOM 01": ("3", "360")}
    assert figures(f"Cliente;{HEADER}{one}", f"Cliente;{HEADER}{one}{two}") == whole
    assert figures(f"Cliente;{HEADER}{one}{two}", f"Comune;{HEADER}Pavia;R1;DOM;2026-01;3;360\n") == whole
    changed = tried(f"Cliente;{HEADER}{one}", f"Cliente;{HEADER}{one.replace('120', '130')}")
    assert "compare con altri valori" in said(changed.problems)


def test_a_file_with_customers_is_private():
    upload = text_file(READ["customers, with subtotals"])
    tried(upload)
    assert upload.private


def test_a_sheet_for_each_month_and_a_filter():
    header = ["Rete", "Categoria", "MWh", "€"]
    january = [header, ["R1", "DOM", 100.5, 12000.5], ["R2", "TER", 50.75, 6000.75]]
    book = workbook(**{"gen-26": january, "Febbraio 2026": [header, ["R1", "DOM", 90.25, 11000.25]]})
    book["gen-26"].row_dimensions[3].hidden = True
    assert figures(saved(book)) == CLEAN
    assert "«gen-26»: Sono lette anche le righe nascoste: 3." in said(tried(saved(book)).notices)


def test_a_csv_saved_in_one_column_and_times_in_utc():
    moments = [H.split(";"), ["R1", "DOM", datetime.fromisoformat("2026-06-30 22:00"), 1, 120]]
    book = workbook(Testo=[[line] for line in (H, *ROWS.split())], Ore=moments)
    assert figures(saved(book)) == {**CLEAN, "R1 DOM 07": ("1", "120")}


def test_the_last_day_of_a_month_is_not_taken_for_a_year():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, H.split(";"))
        sheet.write_row(1, 0, ["R1", "DOM", "", 1, 120])
        sheet.write_datetime(1, 2, date(2026, 1, 31), book.add_format({"num_format": 16}))
    assert figures(Upload("v.xlsx", content.getvalue())) == {"R1 DOM 01": ("1", "120")}


def test_an_unknown_word_is_asked_once_and_its_answer_remembered():
    rows = "".join(f"{n};Centrale Borgo;DOM;2026-01;1;120;In verifica\n" for n in range(250))
    text = f"Cliente;{H};Stato\n{rows}"
    [problem] = tried(text).problems
    assert "Lo stesso vale per altre 249 righe: 3, 4, 5" in problem.message
    assert tried(text).rejected == 250
    answer(column="Stato", written="in verifica", meaning="conta")
    [problem] = tried(text.replace("Borgo", "Borgo Collina")).problems
    assert "è la rete R2 · Borgo Collina?" in problem.message
    answer(column="rete", written="CENTRALE BORGO", meaning="R2")
    assert figures(text) == {"R2 DOM 01": ("250", "30000")}
    with pytest.raises(Refused, match="«R9» non è nel registro"):
        answer(column="rete", written="altra", meaning="R9")


def answer(**values):
    record([Alias(operator_id=VAT, **values)], author="prova@example.org")


def test_two_plants_of_one_network_are_summed():
    for plant in ("nord", "sud"):
        answer(column="rete", written=plant, meaning="R1")
    assert figures(f"{HEADER}Nord;DOM;2026-01;1;120\nSud;DOM;2026-01;1;120\n") == {"R1 DOM 01": ("2", "240")}


@pytest.mark.parametrize("plants", [("R1", "Sud"), ("Sud", "R1")])
def test_a_plant_is_summed_with_its_network_in_either_order(plants):
    answer(column="rete", written="sud", meaning="R1")
    assert figures(HEADER + "".join(f"{own};DOM;2026-01;1;120\n" for own in plants)) == {"R1 DOM 01": ("2", "240")}


def test_a_mapping_serves_any_table_and_does_not_hide_a_new_sign():
    headings = {"rete": "Zona", "categoria": "Cl", "mese": "Per", "calore_kwh": "En", "ricavi_eur": "Val"}
    mapping = ColumnMapping(operator_id=VAT, name="G", table_name="volumi", headings=headings, other_headings=["Stato"])
    record([mapping], author="prova@example.org")
    assert figures("Zona;Cl;Per;En;Val;Stato\n" + ending(KWH, "Italia")) == CLEAN
    assert figures("Zona;Cl;Per;En;Val;Segno\nR1;DOM;2026-01;1000;120;-\n") == {"R1 DOM 01": ("-1", "-120")}
    for wrong, cause in (({"table_name": "altra"}, "Le tabelle sono"), ({"headings": {"mese": "M"}}, "Indica anche")):
        with pytest.raises(Refused, match=cause):
            record([mapping.revised(**wrong)], author="prova@example.org")


@pytest.mark.parametrize(
    "make",
    [
        lambda: text_file("rete," * 2_000_000),
        lambda: text_file(HEADER + "1;" * MAX_COLUMNS + "1\n"),
        lambda: text_file(html("<table><tr>" + "<td>rete" * 300_000 + "</table>")),
        lambda: saved(workbook(V=[["rete"] * (MAX_COLUMNS + 1)])),
    ],
)
def test_too_many_columns_are_refused(make):
    [problem] = problems_in(make())
    assert "500 colonne" in problem


def test_empty_columns_do_not_count():
    assert figures(ending(HEADER + ROWS, ";" * 16000)) == CLEAN

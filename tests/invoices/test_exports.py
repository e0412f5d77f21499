"""A billing system's lines as it exports them."""

import pytest

from registers.invoices.issued.models import Invoice
from tests.support.imports import imported, refusal, text_file
from tests.support.invoices import allocated, usual_rules

HEADER = "N. doc.;Data emissione;Cod. utenza;Voce;Q.tà;UM;Competenza;Imponibile"
FIRST = "1;10/02/2026;TLR-1;Energia termica;1000;kWh;gen-26;100,00\n"
FIXED = "1;10/02/2026;TLR-1;Quota fissa;1;mese;gen-26;20,00\n"
SECOND = "2;10/02/2026;TLR-2;Energia termica;500;kWh;gen-26;50,00\n"
CONTINUED = FIXED.replace("1;10/02/2026;TLR-1", ";;")

READ = {
    "continued, with totals": f"{FIRST}{CONTINUED};;;Totale fattura;;;;120,00\n{SECOND};;;Totale;;;;170,00\n",
    "only the later invoice has a total": f"{SECOND}{FIRST}{CONTINUED};;;Totale fattura;;;;120,00\n",
    "a bare heading": f"1;10/02/2026;TLR-1;;;;;\n;;;Energia termica;1000;kWh;gen-26;100,00\n{CONTINUED}{SECOND}",
    "a heading with the total": f"1;10/02/2026;TLR-1;;;;;120,00\n{FIRST}{FIXED}{SECOND}",
    "subtotals out of order": f"{FIRST}{SECOND}{FIXED}{FIRST.replace('Energia', 'Subtotale energia')}",
    "a line named total": FIRST.replace("Energia", "Totale energia") + FIXED + SECOND,
    "an invoice twice": f"{FIRST}{FIXED}{SECOND}{FIRST}{FIXED}",
    "two equal lines": FIRST + FIXED.replace("20,", "10,") * 2 + SECOND,
    "decimals of their own": FIRST.replace("1000;kWh", "1.000;MWh") + FIXED + SECOND,
}


@pytest.fixture(autouse=True)
def rules(operator):
    usual_rules()


@pytest.mark.parametrize("form", READ)
def test_an_export_counts_each_line_once(form):
    imported(text_file(f"{HEADER}\n{READ[form]}"))
    assert allocated() == {"2026-01 DOM": ("170.00", "1500")}


def test_status_series_and_name_belong_to_the_whole_document():
    rows = [
        f"{FIRST[:-1]};A;Emessa;Rossi",
        f"{CONTINUED[:-1]};;;",
        f"{FIRST[:-1]};B;Annullata;",
        f"{CONTINUED[:-1]};;;",
    ]
    imported(text_file("\n".join([f"{HEADER};Serie;Stato;Ragione sociale", *rows, ""])))
    assert allocated() == {"2026-01 DOM": ("120.00", "1000")}
    stored = [(row.number, row.document.customer, row.cancels) for row in Invoice.objects.order_by("id")]
    assert stored == [("1/A", "Rossi", False), ("1/B", "", True)]


def test_equal_amounts_make_no_subtotal_of_a_customer_or_a_line_named_total():
    named = FIRST.replace("Energia", "Totale energia") + FIXED.replace("20,", "100,")
    other = SECOND + FIXED.replace("1;", "2;", 1).replace("20,", "50,").replace("TLR-1", "TLR-2")
    rows = named.replace("\n", ";Rossi\n") + other.replace("\n", ";Total Italia\n")
    imported(text_file(f"{HEADER};Nominativo\n{rows}"))
    assert allocated() == {"2026-01 DOM": ("300.00", "1500")}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (f"{FIRST}{FIXED}1;10/02/2026;TLR-1;Totale fattura;;;;146,40\n", "riga 4: La riga sembra un totale"),
        (f"{FIRST}{FIRST}Totale;;;;;;;200,00\n", "il totale del file la conta due volte"),
        (f"{FIRST}2;;;Quota fissa;1;mese;gen-26;20,00\n", "«Data emissione»: La cella è vuota"),
    ],
    ids=["total with VAT", "repeat in the total", "no date"],
)
def test_what_could_count_twice_stops(rows, cause):
    assert cause in "\n".join(refusal(text_file(f"{HEADER}\n{rows}")))

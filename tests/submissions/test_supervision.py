import csv
from datetime import date

import pytest
from django.urls import reverse

from registers.access.models import AccessEvent
from reporting.seals.models import Filing
from reporting.supervision.overview import filers
from tests.support.register import OTHER_VAT, VAT, put
from tests.support.submissions import CAP, complete_2024, correct_revenue, sealed
from tests.support.workbooks import read_workbook

SMALL_VAT = "12345680016"


@pytest.fixture
def three(db):
    """One has filed and exceeded, one has sealed nothing, one is out of scope."""
    sealed(complete_2024(name="=Alfa", revenue="15000"))
    put(Filing(operator_id=VAT, year=2024, number=0, filed_on=date(2025, 6, 30), protocol="P-77"))
    complete_2024(OTHER_VAT, "Beta", revenue="98765")
    complete_2024(SMALL_VAT, "Gamma", power=30)


def test_who_has_filed_who_is_late_and_who_exceeded(three, django_assert_num_queries):
    with django_assert_num_queries(7):
        found = filers(2024, date(2025, 7, 1))
    assert [(filer.name, filer.state, filer.has_filed, filer.is_late, filer.has_exceeded) for filer in found] == [
        ("=Alfa", "filed", True, False, True),
        ("Beta", "overdue", False, True, False),
        ("Gamma", "exempt", False, False, False),
    ]


def test_the_regulator_gets_sealed_figures_and_never_live_ones(three, login):
    correct_revenue("54321")
    client = login("regulator")

    def fetched(route, *arguments):
        return client.get(reverse(route, args=arguments))

    for page in (fetched("filings", 2024).text, fetched("filed_submission", 2024, VAT).text):
        assert "15.000,00" in page
        assert "54.321" not in page
        assert "98.765" not in page
        assert "manager@example.org" not in page
    rows = list(csv.DictReader(fetched("filings_table", 2024, "csv").getvalue().decode().splitlines()))
    assert [(row["ragione_sociale"], row["ricavi_eur"], row["eccedenza_eur"], row["protocollo"]) for row in rows] == [
        ("'=Alfa", "15000.00", f"{15000 - CAP}", "P-77"),
        ("Beta", "", "", ""),
        ("Gamma", "", "", ""),
    ]
    book = read_workbook(fetched("filings_table", 2024, "xlsx").getvalue())
    assert [cell.value for cell in book["Esercenti"][2][:4]] == [VAT, "=Alfa", 2024, "inviata"]
    assert book["Reti"]["D2"].value == 0.10097

    assert fetched("filed_file", 2024, VAT, 0, "pdf").getvalue().startswith(b"%PDF")
    assert AccessEvent.objects.filter(operator=VAT, detail=f"comunicazione-{VAT}-2024.pdf").exists()
    for closed in [
        ("filed_submission", 2024, OTHER_VAT),
        ("filed_file", 2024, VAT, 1, "pdf"),
        ("filed_file", 2024, VAT, 10**30, "pdf"),
        ("filed_file", 2024, VAT, 0, "months"),
        ("closing", VAT, 2024),
        ("export", VAT, 2024, "json"),
    ]:
        assert fetched(*closed).status_code == 404

import csv
from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from reporting.demo.returns import add_received_returns, invented_vat
from reporting.returns.expected import expected_filers
from reporting.supervision.comparison import trends
from reporting.supervision.overview import filers
from tests.support.returns import sent

TODAY = date(2026, 12, 1)


def test_the_regulator_drops_files_and_reads_why_one_differs(db, login):
    client, upload = login("regulator"), sent(name="<b>Altrove</b>", raised_cmem=True)
    files = [SimpleUploadedFile("a.zip", upload.content), SimpleUploadedFile("b.zip", b"")]
    answer = client.post(reverse("receive_returns", args=[2025]), {"uploads": files})
    assert "non concorda" in answer.text
    assert "Non è una comunicazione" in answer.text
    pk = answer.context["rows"][0][1].file.pk
    page = client.get(reverse("received_return", args=[pk])).text
    for text in ("(CMEM), gennaio 2025", "può averla preparata chiunque", "&lt;b&gt;Altrove", "Scostamenti"):
        assert text in page
    assert 'aria-current="page">Comunicazioni<' in page
    assert client.get(reverse("received_file", args=[pk, "zip"])).getvalue() == upload.content
    assert client.get(reverse("market", args=[2025])).status_code == 200


def test_expected_filers_outliers_and_balances(db, login):
    add_received_returns(author="prova")
    found = {filer.name.split()[1]: filer for filer in filers(2025, TODAY)}
    assert {name: (filer.state, filer.needs_a_look, filer.has_exceeded) for name, filer in found.items()} == {
        "Alfa": ("received", False, False),
        "Beta": ("received", False, False),
        "Gamma": ("received", True, True),
        "Delta": ("received", False, False),
        "Epsilon": ("overdue", False, False),
    }
    gamma = found["Gamma"]
    assert gamma.figures.verdict.code == "within"  # by its own figures
    rows = {row.name.split()[1]: row for row in trends(2025, TODAY).rows}
    assert [name for name, row in rows.items() if row.years[-1].odd_price] == ["Delta"]
    assert rows["Gamma"].balance_eur == gamma.figures.revenue_eur - gamma.checked.assessment.cap_eur > 0
    assert rows["Alfa"].years[-1].eur_mwh == Decimal(112)

    client = login("regulator")
    assert "anomalo" in client.get(reverse("filings_comparison", args=[2025])).text
    table = client.get(reverse("filings_table", args=[2025, "csv"])).getvalue().decode().splitlines()
    assert [row["esito"] for row in csv.DictReader(table)] == ["agrees", "agrees", "agrees", "", "differs"]


def test_the_list_is_pasted_from_a_spreadsheet(db, login):
    client, address = login("regulator"), reverse("expected_filers", args=[2025])
    pasted = f"Partita IVA\tRagione sociale\tDal\n1234560017\tUno, due S.p.A.\t2025\n\nIT{invented_vat(1)}; Tre"
    assert client.post(address, {"text": pasted}).status_code == 302
    assert [(vat, row.name, row.first_year) for vat, row in expected_filers().items()] == [
        (invented_vat(1), "Tre", None),
        ("01234560017", "Uno, due S.p.A.", 2025),
    ]
    assert [filer.name for filer in filers(2024, TODAY)] == ["Tre"]
    for text, cause in (("12345670018; Uno", "controlla le 11 cifre"), ("12345670017; Uno; presto", "Riga 1")):
        assert cause in client.post(address, {"text": text}).text
    client.post(address, {"text": f"{invented_vat(1)}; Tre"})
    assert list(expected_filers()) == [invented_vat(1)]

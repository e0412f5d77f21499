import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from registers.findings.models import Finding, FindingReply
from registers.findings.operations import answer_finding, close_finding, write_finding
from registers.findings.queries import findings, open_findings
from registers.ledger.chain import head
from registers.ledger.models import Entry
from registers.refusals import Refused
from tests.support.accounts import client_of
from tests.support.register import OTHER_VAT, VAT, make_user, put, small_operator, volume

pytestmark = pytest.mark.usefixtures("operator")

WRITTEN = {"title": "Ricavi <di> ottobre", "text": "Non tornano con le fatture."}


def test_the_auditor_writes_the_operator_answers_and_the_auditor_closes():
    auditor, clerk, row = client_of(make_user("auditor")), client_of(make_user("clerk")), volume()
    put(row)
    answer, review = (reverse(route, args=[VAT, 1]) for route in ("answer_finding", "review_finding"))
    states = []
    for client, route, form in (
        (auditor, reverse("new_finding", args=[VAT], query={"table": row.table(), "row": row.pk}), WRITTEN),
        (clerk, answer, {"text": "È un conguaglio."}),
        (auditor, review, {"text": "Quale?"}),
        (clerk, answer, {"text": "Questo.", "file": SimpleUploadedFile("nota.pdf", b"%PDF")}),
        (auditor, review, {"close": ""}),
    ):
        assert client.post(route, form).status_code == 302
        states.append([finding.state for finding in open_findings(VAT)])
    assert states == [["waiting"], ["answered"], ["waiting"], ["answered"], []]
    finding = Finding.objects.get()
    assert (finding.year, finding.subject_table, finding.subject_id) == (2026, row.table(), row.pk)
    assert Entry.objects.filter(chain=VAT, action="finding").count() == 5
    page = clerk.get(finding.get_absolute_url()).text
    assert all(text in page for text in ("Ricavi &lt;di&gt; ottobre", "Quale?", "nota.pdf", "R1 · DOM · 2026-10"))


def test_saying_it_twice_records_it_once():
    for _ in range(2):
        finding = write_finding(VAT, author="a", **WRITTEN)
    for _ in range(2):
        answer_finding(finding, author="b", text="Ecco.")
    assert (Finding.objects.count(), FindingReply.objects.count()) == (1, 1)


def test_a_closed_finding_takes_no_answer_and_what_was_typed_is_not_lost(login):
    finding = write_finding(VAT, author="a", **WRITTEN)
    before = head(VAT).recorded_at
    close_finding(finding, author="a")
    page = login("clerk").post(reverse("answer_finding", args=[VAT, 1]), {"text": "Tardi, ma ecco."}).text
    assert "già stato chiuso" in page
    assert "Tardi, ma ecco." in page
    assert (findings(VAT).get().state, findings(VAT, before).get().state) == ("closed", "waiting")


def test_findings_are_numbered_by_operator_and_filtered(login):
    small_operator(OTHER_VAT)
    written = [
        write_finding(vat, author="a", year=year, **WRITTEN)
        for vat, year in ((VAT, 2025), (OTHER_VAT, 2025), (VAT, 2026))
    ]
    assert [finding.number for finding in written] == [1, 1, 2]
    close_finding(written[0], author="a")
    client = login("auditor")
    for query, numbers in (({}, [2, 1]), ({"state": "closed"}, [1]), ({"year": 2026}, [2]), ({"year": "\0"}, [2, 1])):
        assert [row.number for row in client.get(reverse("findings", args=[VAT]), query).context["page"]] == numbers


def test_a_finding_cannot_point_at_another_operators_value(login):
    row = volume(vat=small_operator(OTHER_VAT))
    put(row)
    client = login("auditor")
    for table, pk in ((row.table(), row.pk), ("auth.user", 1), (row.table(), "9" * 30), ("\0", "\0")):
        assert (
            client.post(reverse("new_finding", args=[VAT], query={"table": table, "row": pk}), WRITTEN).status_code
            == 404
        )
    with pytest.raises(Refused):
        write_finding(VAT, author="a", subject=row, **WRITTEN)


@pytest.mark.parametrize("text", ["", "a\0", "x" * 10_001], ids=["empty", "nul", "long"])
def test_unusable_text_is_refused(text):
    with pytest.raises(Refused):
        write_finding(VAT, author="a", title="Oggetto", text=text)
    with pytest.raises(Refused):
        answer_finding(write_finding(VAT, author="a", **WRITTEN), author="b", text=text)

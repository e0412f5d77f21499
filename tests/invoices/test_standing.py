"""Which invoice counts, by the exchange system's rules, and which rows are one document."""

from datetime import date
from decimal import Decimal

import pytest

from registers.files.store import Upload
from registers.invoices.allocation.notices import unmatched
from registers.invoices.issued.models import Invoice
from registers.invoices.reading.numbers import mentioned, parse
from registers.invoices.storing.decisions import decide, match_notice
from registers.invoices.storing.queries import population
from registers.masterdata.models import OperatorProfile
from tariffs.imports.operation import Order, run_import
from tests.invoices.test_settlements import in_both_orders
from tests.support.invoices import AUTHOR, charge, load, rejection, set_rules, totals, usual_rules, xml
from tests.support.register import OTHER_VAT, VAT

NAME, AGAIN = f"IT{VAT}_A0001.xml", f"IT{VAT}_A0002.xml"
SENT, DAY = (NAME, xml()), date(2026, 2, 10)


@pytest.fixture
def mapped(operator):
    usual_rules()


def notice(root, body="", name=NAME, sdi_id=1):
    text = f"<{root}><IdentificativoSdI>{sdi_id}</IdentificativoSdI><NomeFile>{name}</NomeFile>{body}</{root}>"
    return f"{root}-{hash(text)}.xml", text.encode()


def refusal(number="", position=0, **more):
    fields = f"<NumeroFattura>{number}</NumeroFattura><AnnoFattura>2026</AnnoFattura>"
    named = (
        number and f"<RiferimentoFattura>{fields}<PosizioneFattura>{position}</PosizioneFattura></RiferimentoFattura>"
    )
    return notice("NotificaEsito", f"<EsitoCommittente>{named}<Esito>EC02</Esito></EsitoCommittente>", **more)


def lot(*files):
    start, end = b"<FatturaElettronicaBody>", b"</p:FatturaElettronica>"
    bodies = b"".join(file[file.index(start) : file.index(end)] for file in files)
    return NAME, files[0][: files[0].index(start)] + bodies + end


def art73(content):
    return content.replace(b"</DatiGeneraliDocumento>", b"<Art73>SI</Art73></DatiGeneraliDocumento>")


def of_member(tax_code, *charges):
    code = tax_code and f"<CodiceFiscale>{tax_code}</CodiceFiscale>"
    return xml(*charges, seller=OTHER_VAT).replace(b"</IdFiscaleIVA>", f"</IdFiscaleIVA>{code}".encode())


CREDIT = ("nota.xml", xml(number="NC1", type_="TD04", corrects=("1", DAY)))
SAME_NAME = notice("NotificaScarto", "<ListaErrori><Errore><Codice>00002</Codice></Errore></ListaErrori>", sdi_id=2)
THREE = lot(*(xml(charge(amount), number=number) for number, amount in (("1", "10"), ("2", "20"), ("3", "40"))))
CASES = {
    "refused": ([SENT, refusal()], {"refused": 120}),
    "refused, sent again": ([SENT, refusal(), (AGAIN, xml(charge("99")))], {"rejected": 120, "allocated": 99}),
    "refused, sent again as it was": ([SENT, refusal(), (AGAIN, xml())], {"allocated": 120}),
    "refused, credited": ([SENT, refusal(), CREDIT], {"allocated": 0}),
    "refused, credited and sent again": (
        [SENT, refusal(), CREDIT, (AGAIN, xml(charge("99")))],
        {"rejected": 120, "refused": 99, "idle_credit": -120},
    ),
    "rejected, credited": ([SENT, ("s.xml", rejection(NAME)), CREDIT], {"rejected": 120, "idle_credit": -120}),
    "two of a lot refused": ([THREE, refusal("1", 1), refusal("003", 3)], {"allocated": 20, "refused": 50}),
    "a lot refused": ([THREE, refusal()], {"refused": 70}),
    "a name used twice": ([SENT, SAME_NAME], {"unclear_notice": 120}),
    "the first was issued": ([SENT, SAME_NAME, notice("RicevutaImpossibilitaRecapito")], {"allocated": 120}),
    "two files under the name": (
        [SENT, SAME_NAME, notice("RicevutaConsegna"), (f"b/{NAME}", xml(charge("5"), number="2"))],
        {"unclear_notice": 125},
    ),
    "Art. 73": (
        [("a.xml", art73(xml())), ("b.xml", art73(xml(charge("5"), day=date(2026, 3, 1))))],
        {"allocated": 125},
    ),
    "Art. 73, one day": ([("a.xml", art73(xml())), ("b.xml", art73(xml(charge("5"))))], {"conflict": 120}),
}


def sums():
    return {reason: Decimal(amount) for reason, amount in totals().items()}


def test_the_notices_say_which_invoice_counts_in_whatever_order_they_come(mapped, subtests):
    for name, (files, expected) in CASES.items():
        for _ in in_both_orders(files):
            with subtests.test(name):
                assert sums() == expected


def test_an_invoice_and_its_credit_note_count_together_or_not_at_all(mapped):
    load(SENT, refusal(), CREDIT)
    decide(Invoice.objects.get(number="NC1"), False, author=AUTHOR, reason="Mai spedita")
    assert sums() == {"refused": 120, "decision": -120}


def test_a_notice_for_a_renamed_file_is_listed_until_someone_names_its_invoice(mapped):
    load(("rinominata.xml", xml()), ("altra.xml", xml(charge("5"), number="2")), ("s.xml", rejection(NAME)))
    (lost,) = unmatched(VAT)
    match_notice(lost, Invoice.objects.get(number="2"), author=AUTHOR)
    assert (sums(), unmatched(VAT)) == ({"allocated": 120, "rejected": 5}, [])
    match_notice(lost, Invoice.objects.get(number="1"), author=AUTHOR, reason="Era l’altra")
    assert sums() == {"allocated": 5, "rejected": 120}


def test_a_vat_group_s_invoices_are_told_apart_once_the_profile_gives_the_tax_code(mapped):
    load(of_member("09876543217"), of_member("07643520567", charge("7")))
    load(of_member("", charge("1")).replace(b"<Numero>1", b"<Numero>2"))
    assert sums() == {"other_seller": 128}
    set_rules(OperatorProfile.objects.current(VAT).get().revised(tax_code="9876543217", vat_group=f"IT{OTHER_VAT}"))
    assert sums() == {"allocated": 120, "other_seller": 7, "group_member": 1}
    assert [row.amount_eur for row in population(VAT, 2026)] == [120]


@pytest.mark.parametrize("other", ["A/77", "0077-A", "2026/A/77", "A 26/077", "n. 77 a", "A2026000077"])
def test_a_number_is_one_however_it_is_written(other):
    assert parse(other, 2026) == parse("77/A", 2026) != parse("77/B", 2026)


def test_an_invoice_is_named_in_a_sentence_only_by_its_number():
    assert mentioned("Storno ft. n. 12/A del 5/2/2025, fattura di gennaio 2025") == [("12/A", "2025-02-05")]


def export(number, amount="120", point="TLR-4711", day="2026-02-10"):
    heading = "numero_fattura,data_fattura,utenza,descrizione,quantita,unita,mese,importo_eur"
    upload = Upload(
        "righe.csv", f"{heading}\n{number},{day},{point},Energia termica,1000,kWh,2026-01,{amount}\n".encode()
    )
    run_import(Order([upload], VAT), author=AUTHOR, reason="Prova")


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (("A-0077",), {"allocated": 120}),
        (("77",), {"allocated": 120}),
        (("77/A", "119"), {"conflict": 120}),
        (("0077-A", "119"), {"allocated": 120, "twin": 119}),
        (("900123",), {"allocated": 120, "twin": 120}),
        (("77/B", "120", "TLR-2"), {"allocated": 240}),
    ],
)
def test_an_export_s_line_and_its_e_invoice_are_one_document_and_a_likely_twin_waits(mapped, row, expected):
    export(*row)
    load(xml(number="77/A"))
    assert sums() == expected


def test_two_exports_that_write_the_zeros_differently_count_once(mapped):
    export("A0077")
    export("A77")
    assert (sums(), population(VAT, 2026).count()) == ({"allocated": 120}, 1)


def test_a_decision_on_an_export_s_row_holds_for_its_e_invoice(mapped):
    export("A0077")
    load(xml(number="77/A"))
    for counts, reason in ((False, "decision"), (True, "allocated")):
        decide(Invoice.objects.get(format="table"), counts, author=AUTHOR, reason="Prova")
        assert sums() == {reason: 120}

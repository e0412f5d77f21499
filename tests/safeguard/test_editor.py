"""The contract editor and the ready templates, through their pages."""

from decimal import Decimal

import pytest

from registers.pages.parameters import link
from tariffs.contracts.catalogue import TEMPLATES
from tariffs.contracts.models import ChargedPrice, ContractProfile, Term
from tariffs.contracts.operations import contract_revision
from tests.support.contracts import charged, driver, index, shown, term, typed_contract
from tests.support.register import VAT, put

PRICE = {"name": "P", "formula": "G / 100", "unit": "€/kWh"}


@pytest.fixture
def clerk(operator, login):
    return login("clerk")


def preview(client, *rows, **fields):
    return client.post(link("contract_preview", VAT), typed_contract(*rows, **{"year": 2026, **fields}))


def edit(client, *rows, **fields):
    fields = {"seen": contract_revision(VAT, "T"), **fields}
    return client.post(link("contract", VAT, contract_type="T"), typed_contract(*rows, **fields))


def formulas():
    return dict(Term.objects.current(VAT).values_list("name", "formula"))


def test_the_preview_prices_what_is_typed_and_records_nothing(clerk):
    put(index("G", 20, unit="€/GJ", raw_gas=True))
    text = shown(preview(clerk, PRICE))
    assert "0,2" in text
    assert "con il tetto al gas – – – – – – – – – 0,110097 – –" in text
    assert "Inserisci l’indice G per gennaio–settembre 2026, novembre–dicembre 2026" in text
    assert not Term.objects.exists()


def test_the_preview_reaches_market_values_of_the_year_before(clerk):
    assert "8,51467 10,48633" in shown(preview(clerk, {**PRICE, "formula": "prec(CMEM)"}))


def test_the_preview_places_each_error_and_names_each_unknown(clerk):
    rows = [
        {**PRICE, "formula": "2 * (K + 1"},
        {"name": "K", "formula": "1 + cmem * ZZ"},
        {"name": "a", "formula": "a"},
    ]
    answer = preview(clerk, *rows, {"name": "9x", "formula": "1"}, {"name": "b", "formula": "1", "valid_from": "13/24"})
    assert "2 * <mark>(</mark>K + 1" in answer.text
    for remark in (
        "Carattere 5: Questa parentesi non viene chiusa",
        "Carattere 5: il nome «cmem» è sconosciuto. Intendevi «CMEM»?",
        "Carattere 12: il nome «ZZ» non è una voce né un indice",
        "a → a",
        "Voce: Un nome inizia con una lettera",
        "Dal: Scrivi il mese come",
    ):
        assert remark in shown(answer)


@pytest.mark.parametrize("odd", ["\0", "<script>x</script>", "(" * 3000, "9" * 1999, "1 / 0", "{0} %s"])
def test_odd_text_in_any_box_stays_text(clerk, odd):
    boxes = ("name", "formula", "unit", "frequency", "valid_from", "initial_value", "meaning")
    data = typed_contract(
        *({**PRICE, "name": f"P{box}", box: odd} for box in boxes), year=odd, network=odd, contract_type=odd
    )
    for route in ("contract_preview", "contract"):
        answer = clerk.post(link(route, VAT), data)
        assert answer.status_code == 200
        assert "<script>x" not in answer.text
    assert not Term.objects.exists()


@pytest.mark.parametrize("broken", [{"form-TOTAL_FORMS": "x"}, {"form-TOTAL_FORMS": 10**6}, {"form-INITIAL_FORMS": 1}])
def test_a_form_that_is_broken_or_too_long_is_refused(clerk, broken):
    assert preview(clerk, PRICE, **broken).status_code == 400


def test_a_type_is_created_corrected_with_a_reason_and_withdrawn(clerk):
    spare = {"name": "K", "formula": "2", "meaning": "Coefficiente"}
    assert clerk.post(link("contract", VAT), typed_contract(PRICE, spare, {})).status_code == 302
    assert ContractProfile.objects.current(VAT).get().meanings == {"K": "Coefficiente"}
    assert "Esiste già" in clerk.post(link("contract", VAT), typed_contract(PRICE)).text
    changed = [{**PRICE, "formula": "0,2"}, {**spare, "DELETE": "on"}]
    assert "indica il motivo" in edit(clerk, *changed).text
    assert formulas() == {"P": "G / 100", "K": "2"}
    edit(clerk, *changed, reason="Prezzo fisso")
    assert formulas() == {"P": "0,2"}
    assert [row.formula for row in Term.objects.current(VAT).get().history()] == ["0,2", "G / 100"]
    put(charged("P", "0.2"))
    edit(clerk, *changed, reason="Non serve", withdraw="")
    assert not any(model.objects.current(VAT).exists() for model in (Term, ContractProfile, ChargedPrice))


def test_opening_a_type_and_sending_it_back_changes_no_term(clerk):
    put(term("P", "prec(P)", "€/kWh", valid_from=index("G", 1).month, initial_value=Decimal("1.250")))
    forms = clerk.get(link("contract", VAT, contract_type="T")).context["terms"]
    answer = edit(clerk, *({field.name: field.value() or "" for field in form} for form in forms))
    assert (answer.status_code, Term.objects.count()) == (302, 1)


def test_a_colleagues_change_is_not_overwritten(clerk):
    put(term("P", "1", "€/kWh"))
    seen = contract_revision(VAT, "T")
    put(term("K", "5"))
    assert "Un collega ha cambiato" in edit(clerk, PRICE, seen=seen, reason="Prova").text
    assert formulas() == {"P": "1", "K": "5"}


def test_a_charge_with_drivers_cannot_be_removed(clerk):
    put(term("P", "1", "€/kWh"), driver("P", 1))
    assert "ha quantità registrate" in edit(clerk, {"name": "K", "formula": "1"}, reason="Prova").text
    assert formulas() == {"P": "1"}


def test_a_wrong_row_is_never_dropped_in_silence(clerk):
    answer = clerk.post(link("contract", VAT), typed_contract(PRICE, {"name": "K"}, PRICE))
    assert "correggi le voci segnalate" in answer.text
    assert "compare già" in answer.text
    assert not Term.objects.exists()


@pytest.mark.parametrize("template", TEMPLATES.values(), ids=TEMPLATES)
def test_every_template_gives_types_that_the_editor_accepts(clerk, template):
    url = link("contract_template", VAT, template=template.code)
    data = {"contract_type": "Nuova", "columns": list(template.columns)[:1]}
    if template.questions:
        assert "obbligatorio" in clerk.post(url, data).text
    answers = {question.name: "01/2025" if question.is_month else "0,5" for question in template.questions}
    answers |= {each.name: each.initial or next(iter(each.choices)) for each in template.questions if each.choices}
    answers |= {name: name[-1] for name in answers if name.startswith("from_")}
    assert clerk.post(url, data | answers).status_code == 302
    name = Term.objects.values_list("contract_type", flat=True)[0]
    forms = clerk.get(link("contract", VAT, contract_type=name)).context["terms"]
    remarks = [remark for form in forms for remark in form.remarks]
    assert {remark.unknown for remark in remarks} == {index.name for index in template.indices}

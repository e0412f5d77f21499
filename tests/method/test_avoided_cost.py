"""Each branch of Art. 2 to 6 and 12, checked against the product's own independent checker too."""

from datetime import date
from decimal import Decimal

import pytest

from registers.ledger.position import Position
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.months import months_of
from reporting.exports.json_report import year_json
from reporting.verification.register import verify_register
from tariffs import shipped
from tariffs.results.years import compute_year
from tariffs.rules.models import DeclaredGamma, DeclaredPrice, OperatorReadings, RuleSet
from tests.support.imports import imported, text_file
from tests.support.register import EXAMPLE, OCTOBER, VAT, category, market_value, network, production, put, volume

D = Decimal
NOVEMBER = date(2026, 11, 1)
USUAL_CE = "135.484234"
# Invented, to exercise the formula: the product ships no oil constant.
OIL = {"PCI_o": "10", "eta_o": "0.8", "co": "12", "eo": "300", "D_CO2_o": "0.05", "ao_max": "9"}

pytestmark = pytest.mark.usefixtures("operator")


def report(year=2026):
    assert verify_register().faults == []
    return year_json(compute_year(Position.at(VAT), year))


def cost_of(*facts):
    put(*facts, volume(), reason="prova")
    return report()["cells"][0]["CE"]


def revised(model, **changes):
    return model.objects.current(VAT).order_by("id")[0].revised(**changes)


def with_constants(**values):
    rules = RuleSet.objects.current(None).get(year=2026)
    added = {name: {"value": v, "article": "6.1", "source": "Prova", "status": "assumed"} for name, v in values.items()}
    return rules.revised(constants={**rules.constants, **added})


def declared(kind, value, excise_class=""):
    place = {"operator_id": VAT, "network": "R1", "month": OCTOBER}
    return DeclaredPrice(**place, kind=kind, excise_class=excise_class, value=D(value), source="Perizia")


def test_a_missing_value_is_neither_zero_nor_last_months():
    put(volume(), volume(month=NOVEMBER))
    found = report()
    assert [(cell["CE"], cell["cap"]) for cell in found["cells"]] == [(USUAL_CE, "13548.42"), (None, None)]
    assert (found["complete"], found["R"], found["VR"], found["headroom"]) == (False, "24000.00", "13548.42", "1548.42")
    assert "Inserisci il valore di mercato CMEM per 2026-11." in found["missing"]
    assert "Inserisci calore e ricavi della rete R1 (DOM) per 2026-01 – 2026-09, 2026-12." in found["missing"]


def test_one_pass_names_everything_that_a_cell_lacks():
    put(network("R2", territory="Sardegna"), category("IND", gas_excise="industriale"))
    put(volume(network="R2", category="IND", month=NOVEMBER))
    assert report()["cells"][0]["missing"] == [
        "Inserisci il valore di mercato CMEM per 2026-11.",
        "Inserisci il valore di mercato ADDIZIONALE (Sardegna, industriale) per 2026-11.",
        "Inserisci la produzione 2025 della rete R2, oppure dichiara il suo γ.",
    ]


def test_a_year_is_complete_with_all_its_months_of_service():
    put(
        Network.objects.current(VAT).get().withdrawal(),
        network(valid_from=date(2026, 9, 1), valid_to=OCTOBER),
        reason="prova",
    )
    assert not report()["complete"]
    put(volume(), volume(month=date(2026, 9, 1)))
    assert report()["complete"]


def test_a_later_version_of_a_network_leaves_earlier_months_alone():
    put(volume(month=date(2026, 9, 1)), volume())
    before = report()["cells"]
    put(network(valid_from=OCTOBER, pcs_gj_smc=D("0.04")))
    after = report()["cells"]
    assert after[0]["CE"] == before[0]["CE"]
    assert D(after[1]["CE"]) < D(before[1]["CE"])


def test_an_excluded_network_is_kept_and_left_out_of_every_total():
    put(volume(), network("R2", excluded=True), volume(network="R2"))
    found = report()
    assert (found["R"], found["heat_mwh"], found["excluded_networks"]) == ("12000.00", "100.000", ["R2"])


@pytest.mark.parametrize(("power", "in_scope"), [("30", False), ("30.1", True)])
def test_an_operator_out_of_scope_is_told_so_and_still_computed(power, in_scope):
    assert cost_of(revised(OperatorProfile, power_mw=D(power))) == USUAL_CE
    found = report()
    assert found["in_scope"] is in_scope
    assert any("art. 2.2" in warning for warning in found["warnings"]) is not in_scope


def test_cmem_past_its_threshold_is_a_warning():
    assert any("2026-09 – 2026-10" in warning and "art. 12.1" in warning for warning in report()["warnings"])
    assert report(2025)["warnings"] == []


def test_the_environmental_term_has_a_ceiling_and_no_floor_unless_the_rules_set_one():
    at_ceiling = cost_of(production(emissions="0"))
    assert D(at_ceiling) - D(USUAL_CE) == (9 - D("8.2849")) * D("0.97")
    negative = cost_of(production(emissions="325"))
    assert D(at_ceiling) - D(negative) == (9 + D("6.5")) * D("0.97")
    assert any("negativa" in warning for warning in report()["warnings"])
    assert D(at_ceiling) - D(cost_of(with_constants(ag_min="0"))) == 9 * D("0.97")


def test_emissions_are_asked_for_where_the_rules_need_them():
    assert cost_of(production(emissions=None)) is None
    assert "Inserisci le emissioni nella produzione 2025 della rete R1." in report()["missing"]


def test_a_declared_gamma_serves_only_where_there_is_no_production():
    own = {"operator_id": VAT, "network": "R1", "year": 2026, "justification": "Rete nuova"}
    assert cost_of(DeclaredGamma(**own, gamma=D(1), emissions_kg_mwh=D("97.54"))) == USUAL_CE
    assert D(cost_of(Production.objects.current(VAT).get().withdrawal())) > D(USUAL_CE)
    assert report()["networks"][0]["gamma"] == "1.000000"


def test_declared_gas_prices_replace_the_published_ones():
    assert cost_of(declared("gas", "99", "industriale")) == USUAL_CE
    # CMEM 24.544029 held to 11.468511, plus 10: (3.6 × 21.468511 / 0.81 × 1.22 / 1.1 + 18.2849) × 0.97
    assert cost_of(declared("other_components", "10")) == "120.386193"
    assert cost_of(declared("gas", "19.8")) == "112.408353"
    assert [step["origin"] for step in report()["steps"] if step["symbol"] == "Pg"] == ["declared"]


def test_a_chamber_of_commerce_price_replaces_the_aiel_survey():
    march = date(2024, 3, 1)
    put(network("P", area="non metanizzata", valid_from=march), volume(network="P", month=march))
    put(DeclaredPrice(operator_id=VAT, network="P", month=march, kind="pellet", value=D("422.4"), source="CCIAA"))
    assert report(2024)["cells"][0]["CE"] == "147.440000"  # (422.4 / 3.84 × 1.22 / 1.1 + 30) × 0.97


def test_heating_oil_waits_for_its_constants():
    assert cost_of(revised(Network, area="non metanizzata"), market_value("GASOLIO", "1.1", "€/l")) is None
    assert len(report()["cells"][0]["missing"]) == len(OIL)
    assert cost_of(with_constants(**OIL)) == "168.295000"  # (1100 / 8 × 1.22 / 1.1 + 12 + 9) × 0.97
    assert cost_of(with_constants(Po_max="660", peso_o="0.5")) == "138.710000"  # the price held to 880
    assert cost_of(declared("oil", "660")) == "109.125000"


def test_an_oil_ceiling_with_no_weight_is_blended_by_gamma():
    oil = [revised(Network, area="non metanizzata"), market_value("GASOLIO", "1100", "€/1000 l")]
    assert cost_of(*oil, with_constants(**OIL, Po_max="660"), production(gas="50000")) == "138.710000"


@pytest.mark.parametrize(
    ("changes", "reading", "moves"),
    [
        ({}, {"include_gs": True}, True),
        ({"gas_excise": "industriale"}, {}, True),
        ({"gas_excise": "industriale"}, {"excise": "civil"}, False),
        ({"gas_vat_percent": D(10)}, {}, True),
        ({"gas_vat_percent": D(0)}, {}, True),
        ({"gas_vat_percent": D(10)}, {"category_gas_vat": False}, False),
    ],
)
def test_the_operators_readings(changes, reading, moves):
    readings = OperatorReadings(operator_id=VAT, from_year=2026, **reading)
    assert (cost_of(revised(Category, **changes), readings) != USUAL_CE) is moves


def test_the_local_pcs_can_be_set_aside():
    assert cost_of(revised(Network, pcs_gj_smc=D("0.04"))) != USUAL_CE
    assert cost_of(OperatorReadings(operator_id=VAT, from_year=2025, local_pcs=False)) == USUAL_CE


def test_sardinia_alone_needs_its_compensation():
    assert cost_of(
        revised(Network, territory="Sardegna"),
        market_value("ADDIZIONALE", "0", "€/Smc", zone="Sardegna", user_class="civile"),
    )
    assert [step["value"] for step in report()["steps"] if step["label"].endswith("Sardegna")] == ["-1576.06"]


def test_a_new_year_needs_only_a_rule_set():
    january = months_of(2027)[0]
    put(volume(month=january), DeclaredPrice(**{**declared("gas", "19.8").values(), "month": january}, operator_id=VAT))
    put(production(year=2026), market_value("IVA_GAS", "22", "%", january))
    put(market_value("IVA_CALORE", "10", "%", january, user_class="agevolata"))
    put(RuleSet(**{**with_constants().values(), "year": 2027}))
    assert report(2027)["cells"][0]["CE"] == "112.408353"


def test_every_report_states_the_readings():
    readings = {
        year: {reading["code"]: reading["text"] for reading in report(year)["readings"]} for year in (2024, 2026)
    }
    assert "venditore" in readings[2024]["seller"]
    assert "accisa civile" in readings[2024]["excise"]
    assert "ciascuna categoria" in readings[2026]["excise"]
    assert readings[2026].keys() - readings[2024].keys() == {"environment", "oil"}


def test_from_2025_a_category_may_take_the_non_domestic_typical_user():
    old = date(2024, 10, 1)
    put(*shipped.market_values(EXAMPLE / "valori_illustrativi.csv", second_hand=False))
    put(network(valid_from=old), production(year=2023), category("ND", non_domestic=True))
    put(*(volume(category=code, month=month) for code in ("DOM", "ND") for month in (old, OCTOBER)))
    then, now = ({cell["category"]: D(cell["CE"]) for cell in report(year)["cells"]} for year in (2024, 2026))
    assert (then["ND"], now["DOM"]) == (then["DOM"], D(USUAL_CE))
    gs = D("0.003907") / D("0.03852") * D("3.6") / D("0.81") * 122 / 110 * D("0.97")
    assert abs(now["ND"] - now["DOM"] - gs) < D("0.000001")


def test_a_table_may_call_the_excise_classes_domestic_and_non_domestic():
    rows = "categoria;nome;iva_calore;accisa_gas;misura;utente_non_domestico\n"
    imported(text_file(rows + "A;a;agevolata;Domestico;a monte;\nB;b;ordinaria;non domestico;a monte;sì\n", "c.csv"))
    found = Category.objects.filter(code__in="AB").order_by("code").values_list("gas_excise", "non_domestic")
    assert list(found) == [("civile", False), ("industriale", True)]

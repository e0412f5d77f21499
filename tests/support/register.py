"""Registers and users to test with."""

import csv
from datetime import date
from decimal import Decimal

import pytest
from django.contrib.auth import get_user_model

from registers.access.models import INSTALLATION_ROLES, Grant
from registers.masterdata.models import Category, Network, OperatorProfile, Production
from registers.months import from_iso_month
from registers.recording import record
from registers.volumes.models import Volume
from tariffs import shipped
from tariffs.contracts.models import Driver, IndexValue, Term
from tariffs.market.models import MarketValue, bracket
from tariffs.results.recompute import catch_up
from tests.support.programs import ROOT

VAT, OTHER_VAT = "12345670017", "12345678903"
PASSWORD = "una-parola-di-prova"
EXAMPLE = ROOT / "reporting" / "demo" / "data"
OCTOBER = date(2026, 10, 1)


def put(*facts, reason="", author="prova@example.org"):
    """Records and recomputes: inside a test's own transaction no commit comes to start the task."""
    outcome = record(facts, author=author, reason=reason)
    catch_up()
    return outcome


def volume(heat="100", revenue="12000", month=OCTOBER, network="R1", category="DOM", vat=VAT):
    figures = {"heat_mwh": Decimal(heat), "revenue_eur": Decimal(revenue)}
    return Volume(operator_id=vat, network=network, category=category, month=month, **figures)


def market_value(series, value, unit, first=OCTOBER, last=None, **more):
    period = {"first_month": first, "last_month": last or first}
    return MarketValue(
        series=series, unit=unit, brackets=[bracket(Decimal(value))], **period, **{"source": "Prova", **more}
    )


def network(code="R1", vat=VAT, **changes):
    usual = {"name": "Rete di prova", "territory": "Lombardia", "area": "metanizzata", "valid_from": date(2026, 1, 1)}
    return Network(operator_id=vat, code=code, **{**usual, **changes})


def category(code="DOM", vat=VAT, **changes):
    usual = {"name": "Domestici", "heat_vat": "agevolata", "gas_excise": "civile", "metering": "a monte"}
    return Category(operator_id=vat, code=code, **{**usual, **changes})


def production(code="R1", year=2025, vat=VAT, gas="10097", emissions="97.54"):
    mix = {"gas_mwh": Decimal(gas), "total_mwh": Decimal(100000), "emissions_kg_mwh": emissions and Decimal(emissions)}
    return Production(operator_id=vat, network=code, year=year, **mix)


def small_operator(vat=VAT, name="Calore di Prova S.r.l."):
    """One Lombardy network with BEA's published parameters. The shipped values price September and October 2026."""
    profile = OperatorProfile(operator_id=vat, name=name, power_mw=Decimal(80))
    tertiary = category("TER", vat, name="Terziario", heat_vat="ordinaria")
    put(profile, network(vat=vat), category(vat=vat), tertiary, production(vat=vat))
    return vat


def make_user(role, vat=VAT, email=None, **grant):
    email = email or f"{role}@example.org"
    user = get_user_model().objects.create_user(email, email, PASSWORD)
    put(Grant(operator_id=None if role in INSTALLATION_ROLES else vat, user=user, email=email, role=role, **grant))
    return user


def example_facts():
    def rows(name):
        return csv.DictReader((EXAMPLE / f"{name}.csv").read_text("utf-8").splitlines())

    def number(text):
        return Decimal(text) if text else None

    def month(text):
        return from_iso_month(text) if text else None

    own = {"operator_id": VAT}
    yield from shipped.market_values(EXAMPLE / "valori_illustrativi.csv", second_hand=False)
    for r in rows("esercenti"):
        yield OperatorProfile(**own, name=r["ragione_sociale"], power_mw=number(r["potenza_convenzionale_mw"]))
    for r in rows("reti"):
        yield network(
            r["rete"],
            name=r["nome"],
            territory=r["territorio"],
            area=r["area"],
            pcs_gj_smc=number(r["pcs_gj_smc"]),
            excluded=r["esclusa"] == "sì",
            valid_from=month(r["dal"]),
        )
    for r in rows("categorie"):
        yield category(
            r["categoria"], name=r["nome"], heat_vat=r["iva_calore"], gas_excise=r["accisa_gas"], metering=r["misura"]
        )
    for r in rows("produzione"):
        yield Production(
            **own,
            network=r["rete"],
            year=int(r["anno"]),
            gas_mwh=number(r["energia_gas_mwh"]),
            total_mwh=number(r["energia_totale_mwh"]),
            emissions_kg_mwh=number(r["emissioni_kg_mwh"]),
        )
    for r in rows("volumi"):
        yield volume(r["calore_mwh"], r["ricavi_eur"], month(r["mese"]), r["rete"], r["categoria"])
    for r in rows("condizioni"):
        yield Term(
            **own,
            contract_type=r["tipologia"],
            name=r["voce"],
            formula=r["formula"],
            unit=r["unita"],
            frequency=r["aggiornamento"],
            valid_from=month(r["dal"]),
            initial_value=number(r["valore_iniziale"]),
        )
    for r in rows("indici"):
        yield IndexValue(
            **own,
            name=r["indice"],
            month=month(r["mese"]),
            value=number(r["valore"]),
            unit=r["unita"],
            raw_gas=r["materia_prima_gas"] == "sì",
        )
    for r in rows("quantita"):
        yield Driver(
            **own,
            network=r["rete"],
            category=r["categoria"],
            month=month(r["mese"]),
            contract_type=r["tipologia"],
            charge=r["voce"],
            quantity=number(r["quantita"]),
        )


def load_example():
    put(*example_facts())
    return VAT


@pytest.fixture
def operator(db):
    return small_operator()


@pytest.fixture
def example(db):
    """The invented operator of the demo, 2024 to October 2026, contracts included."""
    return load_example()


@pytest.fixture
def login(client):
    """`login("clerk")` gives a test client logged in with that role."""

    def log_in(role, vat=VAT):
        client.force_login(make_user(role, vat))
        return client

    return log_in

"""A program that calls the REST API."""

import io
import re
from contextlib import contextmanager

from django.core import signals
from django.db import close_old_connections
from django.test import Client

from registers.invoices.allocation.rebuilding import rebuild
from registers.invoices.storing import jobs
from reporting.api.resources import GROUPS
from reporting.api.tokens import issue
from tariffs.results.recompute import catch_up
from tests.support import invoices, returns
from tests.support.register import VAT, make_user, put
from tests.support.rules import own_formula
from tests.support.submissions import DECEMBER, complete_2024

OWN = f"operators/{VAT}"
OPERATIONS = {operation.name: operation for group in GROUPS for operation in group.operations}
# What an operation needs in its query string.
QUERIES = {
    "forecast_file": {"format": "csv"},
    "price_plan_file": {"format": "csv"},
    "cap_movement": {"before": "2024-12", "after": "2026-10"},
    "cells": {"steps": "true"},
    "lines": {"steps": "true"},
    "contract_report_pdf": {"contract_type": "A"},
    "working_paper": {"paper": "invoices"},
    "invoice_sample": {"seed": "prova"},
    **{name: {"format": "json"} for name in ("report", "submission_file")},
    **{name: {"format": "csv"} for name in ("supervision_table", "supervision_file")},
}


@contextmanager
def one_connection():
    """As Django's own client does, so that the test's transaction outlives each request."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    try:
        yield
    finally:
        for signal in (signals.request_started, signals.request_finished):
            signal.connect(close_old_connections)


class Program:
    def __init__(self, user, *, read_only=False):
        self.user, self.secret = user, issue(user, "prova", read_only=read_only)
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.secret}"})

    def get(self, path, **query):
        return self.client.get(f"/api/v1/{path}", query)

    def post(self, path, body=None, key=None):
        headers = {"Idempotency-Key": key} if key else {}
        return self.client.post(f"/api/v1/{path}", body or {}, "application/json", headers=headers)

    def upload(self, path, key=None, **fields):
        return self.client.post(f"/api/v1/{path}", fields, headers={"Idempotency-Key": key} if key else {})

    def rows(self, path, **query):
        return done(self.get(path, **query))["results"]


def program(role, vat=VAT, **grant):
    return Program(make_user(role, vat, **grant))


def done(response):
    assert response.status_code == 200, response.content
    return response.json()


def refusal(response):
    """The status, and where and why of each error."""
    return response.status_code, [
        (error["place"], error["field"], error["code"]) for error in response.json()["errors"]
    ]


def volume_row(**changes):
    usual = {"network": "R1", "category": "DOM", "month": "2026-10", "heat_mwh": "100", "revenue_eur": "12000.00"}
    return usual | changes


def named_file(name, content):
    file = io.BytesIO(content)
    file.name = name
    return file


def address(operation, **arguments):
    return re.sub(r"<\w+:(\w+)>", lambda match: str(arguments[match[1]]), operation.route)


_CELL = {"network": "R1", "category": "DOM", "month": "2024-12"}
_ROWS = {
    "volumes": volume_row(month="2026-10"),
    "declared-gammas": {
        "network": "R1",
        "year": 2026,
        "gamma": "0.1",
        "emissions_kg_mwh": "90",
        "justification": "Stima",
    },
    "readings": {"from_year": 2026, "include_gs": True},
    "indices": {"name": "GAS", "month": "2024-12", "value": "30", "unit": "€/MWh", "raw_gas": True},
    "terms": {"contract_type": "A", "name": "energia", "formula": "GAS * 4 / 1000", "unit": "€/kWh"},
    "contract-descriptions": {"contract_type": "A", "meanings": {"energia": "Prezzo del calore"}},
    "drivers": {**_CELL, "contract_type": "A", "charge": "energia", "quantity": "100000"},
    "charged-prices": {"contract_type": "A", "name": "energia", "month": "2024-12", "price": "0.13"},
    "point-rules": {"code": "TLR-*", "network": "R1", "category": "DOM", "contract_type": "A"},
    "consumption": {"code": "TLR-1", "month": "2024-12", "heat_kwh": "100000", "power_kw": "50"},
    "driver-sources": {"network": "R1", "category": "DOM", "year": 2024, "source": "hand"},
    "line-rules": {"text": "energia termica", "kind": "energy", "charges": {"A": "energia"}},
    "column-mappings": {
        "name": "Gestionale",
        "headings": {
            "numero_fattura": "NUMERO_FATTURA",
            "data_fattura": "DATA_FATTURA",
            "descrizione": "DESCRIZIONE",
            "importo_eur": "IMPORTO_EUR",
        },
    },
    "declarants": {"address": "Via di Prova 1", "representative": "Nome Cognome"},
    "number-ranges": {"year": 2024, "first": 2, "last": 9, "note": "Gas"},
    "control-totals": {"year": 2026, "basis": "accounts", "amount_eur": "1", "source": "Bilancio"},
    "aliases": {"column": "rete", "written": "Centro", "meaning": "R1"},
    "unit-rules": {"unit": "scatti", "kwh": "2.5"},
    "monthly-profiles": {"weights": ["1"] * 12},
}

_DOUBTED = {"network": "R1", "year": 2024, "gamma": "0.0001", "justification": "Prova"}


class FullRegister:
    """One of everything, entered through the API, with 2024 sealed over its cap."""

    def __init__(self):
        complete_2024(revenue="15000")
        self.manager, self.auditor, self.regulator, self.administrator = map(
            program, ("manager", "auditor", "regulator", "administrator")
        )
        self._enter()
        self._invoice()
        self._close()

    def _enter(self):
        manager, text = self.manager, b"%PDF prova"
        for slug, row in _ROWS.items():
            done(manager.post(f"{OWN}/{slug}", {"rows": [row]}))
        done(manager.post(f"{OWN}/years/2026/safeguard-choice", {"chosen": True}))
        granted = {"network": "R1", "coefficient": "0.95", "decision": "Prova", "file": named_file("d.pdf", text)}
        done(manager.upload(f"{OWN}/years/2026/granted-coefficient", **granted))
        done(manager.post(f"{OWN}/years/2026/safeguard-notice"))
        done(manager.upload(f"{OWN}/documents", file=named_file("letture.pdf", text + b"!"), year=2024))
        done(self.administrator.upload("documents", file=named_file("fonte.pdf", b"fonte"), year=2024))
        done(self.auditor.post(f"{OWN}/findings", {"title": "Letture", "text": "Da dove vengono?", "year": 2024}))
        done(manager.post(f"{OWN}/findings/1/answer", {"text": "Dai contatori."}))

    def _invoice(self):
        december = (DECEMBER, DECEMBER.replace(day=31))
        lines = [invoices.charge("15100.00", "100000", period=december), invoices.charge(text="Varie", period=december)]
        files = (invoices.xml(*lines, day=december[1]), invoices.rejection("IT1_X.xml"))
        archive = named_file("fatture.zip", invoices.archive(*files))
        sent = done(self.manager.upload(f"{OWN}/imports", files=archive))
        done(self.manager.post(f"{OWN}/imports/{sent['id']}/confirmation"))
        jobs.advance(self.manager.rows(f"{OWN}/invoice-imports")[0]["id"])
        rebuild(VAT)
        done(self.manager.upload(f"{OWN}/imports", files=volumes_file("2026-09")))
        values = b"serie,dal,al,valore,unita,fonte\nCMEM,2026-10,2026-10,0.5,EUR/Smc,Prova\n"
        done(self.administrator.upload("imports", files=named_file("valori.csv", values)))
        catch_up()

    def _close(self):
        digest = done(self.manager.get(f"{OWN}/years/2024/review"))["digest"]
        done(self.manager.post(f"{OWN}/years/2024/submissions", {"reviewed": digest, "acknowledged": True}))
        filing = {"year": 2024, "number": 0, "filed_on": "2025-06-01", "protocol": "1"}
        done(self.manager.post(f"{OWN}/filings", {"rows": [filing]}))
        figures = {"revenue_eur": "15100", "cap_eur": "14000", "heat_mwh": "100", "gammas": {"R1": "0.1"}}
        prior = {"year": 2024, "filed_on": "2025-06-01", "protocol": "1", **figures}
        done(self.manager.post(f"{OWN}/prior-filings", {"rows": [prior]}))
        done(self.regulator.upload("returns", file=named_file("comunicazione.zip", returns.sent().content)))
        done(self.manager.post(f"{OWN}/years/2024/refund-plan"))
        rebuild(VAT)  # the plan brings a line rule
        done(self.manager.post(f"{OWN}/declared-gammas", {"rows": [_DOUBTED]}))
        deduction = {"excess_year": 2024, "year": 2026, "amount_eur": "100", "basis": "Prova"}
        put(own_formula(CE="100"), reason="Prova")
        done(self.manager.post(f"{OWN}/deductions", {"rows": [deduction]}))

    def caller(self, operation):
        by_right = {"audit": self.auditor, "supervise": self.regulator, "administer": self.administrator}
        return by_right.get(operation.right, self.manager)

    def arguments(self, operation):
        """For the route, naming rows that exist."""
        found = {"vat": VAT, "filer": VAT, "year": 2024, "number": int("findings" in operation.route)}
        listing, has_id, _rest = operation.route.replace("<uuid:", "<int:").partition("/<int:id>")
        if has_id:
            found["id"] = self.caller(operation).rows(listing.replace("<vat:vat>", VAT), page_size=1)[0]["id"]
        return found


def volumes_file(month, heat="1.500,5"):
    return named_file(
        "volumi.csv", f"rete;categoria;mese;calore_mwh;ricavi_eur\nR1;DOM;{month};{heat};100,00\n".encode()
    )

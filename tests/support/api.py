"""A program that calls the REST API."""

from django.test import Client

from reporting.api.tokens import issue
from tests.support.register import VAT, make_user

OWN = f"operators/{VAT}"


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

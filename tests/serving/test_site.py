"""What every response has in common: health, headers, error pages and what is logged of them."""

import logging

import pytest
from celery.schedules import maybe_schedule
from django.conf import settings as site
from django.db import OperationalError
from django.test import Client
from django.urls import reverse
from django.utils.module_loading import import_string

from mtlt_site import landing
from mtlt_site.serving.logs import AnonymousFormatter
from tests.support.installation import Installation
from tests.support.register import VAT


def test_probes_need_no_login_nor_the_public_name(client, db, settings, tmp_path):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", HTTP_HOST="web:8000").json() == {"ok": True}
    assert client.get("/readyz", HTTP_HOST="web:8000").json() == {"ok": True, "database": True, "documents": True}

    settings.DOCUMENTS_DIR.touch()
    answer = client.get("/readyz")
    assert (answer.status_code, answer.json()["documents"]) == (503, False)


def test_the_policy_allows_nothing_inline_or_foreign(client, db):
    policy = client.get("/", follow=True)["Content-Security-Policy"]
    sources = {source for directive in policy.split(";") for source in directive.split()[1:]}
    assert sources == {"'none'", "'self'", "data:"}
    assert "script-src 'self'" in policy.split("; ")


def test_the_deployment_check_is_clean_behind_tls(tmp_path):
    variables = {"MTLT_SITE_URL": "https://registro.example.org", "MTLT_SECRET_KEY": bytes(range(32)).hex()}
    output = Installation(tmp_path / "data", tmp_path, **variables).run("check", "--deploy", "--fail-level=WARNING")
    assert b"no issues (0 silenced)" in output


def test_everything_scheduled_is_a_task():
    for entry in site.CELERY_BEAT_SCHEDULE.values():
        assert import_string(entry["task"]).name == entry["task"]
        assert maybe_schedule(entry["schedule"]).now()


def test_error_pages_say_what_to_do(operator, login):
    clerk = login("clerk")
    answers = {
        "Pagina non trovata": (404, clerk.get("/non-esiste/")),
        "Richiesta non accettata": (400, clerk.get("/", HTTP_HOST="altro.example.org")),
        "Il modulo è scaduto": (403, Client(enforce_csrf_checks=True).post("/lingua/")),
    }
    for heading, (status, answer) in answers.items():
        assert (answer.status_code, heading in answer.text) == (status, True)


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.INFO, "mtlt.access")
    caplog.handler.setFormatter(AnonymousFormatter("%(name)s %(message)s"))
    return caplog


@pytest.mark.parametrize(
    ("error", "status", "said"), [(ValueError, 500, "andato storto"), (OperationalError, 503, "non risponde")]
)
def test_a_failure_is_logged_by_its_place_in_the_code_and_nothing_personal(
    operator, login, monkeypatch, log, error, status, said
):
    def fail(request):
        raise error(request.user.email)

    clerk = login("clerk")
    clerk.raise_request_exception = False
    monkeypatch.setattr(landing, "access_of", fail)
    answer = clerk.get("/", {"cliente": "Rossi"})

    assert (answer.status_code, said in answer.text) == (status, True)
    assert error.__name__ in log.text
    assert "landing.py" in log.text
    assert not any(private in log.text for private in ("clerk@", "Rossi", "127.0.0.1"))


def test_a_path_is_logged_by_its_pattern(db, log):
    stranger = Client(enforce_csrf_checks=True)
    stranger.get("/gettone-riservato/")
    stranger.post(reverse("home", args=[VAT, 2026]))
    server = logging.getLogger("gunicorn.error")
    server.warning("Invalid request from ip=127.0.0.1: Invalid HTTP request line: 'GET /invito/gettone-riservato/'")
    server.error("Error handling request %s %s", "GET", "/invito/gettone-riservato/", exc_info=ValueError())
    assert "<vat:vat>" in log.text
    assert not any(private in log.text for private in ("gettone", VAT))

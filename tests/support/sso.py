"""An OpenID provider: oidc-provider-mock, in this process, on the loopback address."""

import logging
import threading

import pytest
import requests
from django.test import Client
from django.urls import reverse


class Provider:
    def __init__(self, url):
        self.url = url

    def knows(self, subject, **claims):
        requests.put(f"{self.url}/users/{subject}", json=claims, timeout=30).raise_for_status()
        return subject

    def answer(self, leaving, subject, **form):
        """The address that the provider sends the browser back to."""
        address = leaving["Refresh"].partition("url=")[2]
        assert address.startswith(self.url)
        return requests.post(address, {"sub": subject, **form}, allow_redirects=False, timeout=30).headers["Location"]

    def visit(self, subject, client=None, path=None, **form):
        """There and back, by default from the login page: the client, and the register's answer."""
        client = client or Client()
        return client, client.get(self.answer(client.post(path or reverse("sso_start"), form), subject))


@pytest.fixture(scope="module")
def _provider_url():
    from oidc_provider_mock import app
    from werkzeug.serving import make_server

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, app(require_nonce=True), threaded=True)
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()


@pytest.fixture
def provider(_provider_url, settings, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the mock's own objection to plain HTTP
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = _provider_url, "registro", "segreto"
    return Provider(_provider_url)

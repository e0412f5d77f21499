"""Doing with a test client what a person does at the login pages."""

import html
import re
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client, TestCase
from django.urls import reverse

from tests.support.register import PASSWORD

NEW_PASSWORD = "un-altra-frase-segreta"
CHOSEN = {"password": NEW_PASSWORD, "password_again": NEW_PASSWORD}


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def try_login(email, password=PASSWORD, **request):
    client = Client()
    return client, client.post(reverse("account_login"), {"login": email, "password": password}, **request)


def is_in(client):
    return "_auth_user_id" in client.session and client.get(reverse("account_change_password")).status_code == 200


def link_in(text):
    return html.unescape(re.search(r"http://testserver(/[^\s<]+)", text)[1])


def totp_code(secret):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))


def enrol(client):
    """Turns two-factor login on, and gives its secret."""
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = client.get(reverse("mfa_activate_totp")).context["form"].secret
    with TestCase.captureOnCommitCallbacks(execute=True):
        assert client.post(reverse("mfa_activate_totp"), {"code": totp_code(secret)}).status_code == 302
    return secret


def choose_password(link):
    client = Client()
    response = client.post(
        client.get(link).get("Location", link), {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}
    )
    return response.status_code == 302

import io

import pytest
from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User
from django.core.management import call_command
from django.urls import reverse

from registers.access.first_run import first_run_path
from registers.access.models import Grant
from registers.refusals import Refused
from tests.support.accounts import CHOSEN, NEW_PASSWORD, enrol, is_in, try_login
from tests.support.register import make_user

pytestmark = pytest.mark.django_db


def test_the_first_start_makes_one_administrator_and_then_closes(client):
    path = first_run_path()
    client.post(path, {"email": "Anna@Example.org", **CHOSEN})
    assert client.get(reverse("users")).status_code == 200
    assert first_run_path() is None
    client.logout()
    assert client.post(path, {"email": "altro@example.org", **CHOSEN}).status_code == 302
    assert list(Grant.objects.values_list("email", "role")) == [("anna@example.org", "administrator")]
    assert not User.objects.get().is_superuser


@pytest.mark.parametrize("query", ["", "?token=", "?token=0123", "?token=%00è"])
def test_a_visitor_without_the_token_is_told_where_it_is(client, query):
    response = client.post(reverse("first_run") + query, {"email": "anna@example.org", **CHOSEN})
    assert response.status_code == 403
    assert not User.objects.exists()
    for page in (response, client.get("/", follow=True)):
        assert "nel terminale" in page.text
        assert first_run_path().split("=")[1] not in page.text


@pytest.mark.parametrize(
    ("passwords", "field"), [(("corta", "corta"), "password"), ((NEW_PASSWORD, "diversa"), "password_again")]
)
def test_a_bad_password_makes_no_account(client, passwords, field):
    response = client.post(first_run_path(), {"email": "anna@example.org", **dict(zip(CHOSEN, passwords, strict=True))})
    assert list(response.context["form"].errors) == [field]
    assert not User.objects.exists()


@pytest.fixture
def command(monkeypatch):
    def run(*arguments, password=NEW_PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{password}\n"))
        call_command(*arguments, stdout=io.StringIO())

    return run


def test_a_command_makes_an_administrator(command):
    command("make_administrator", "anna@example.org")
    assert try_login("anna@example.org", NEW_PASSWORD)[0].get(reverse("users")).status_code == 200


@pytest.mark.parametrize("name", ["reset_access", "make_administrator"])
def test_a_command_recovers_an_account_from_whoever_held_it(command, name):
    email = make_user("regulator").email
    holder = try_login(email)[0]
    enrol(holder)
    command(name, email)
    assert not is_in(holder)
    assert not Authenticator.objects.exists()
    assert is_in(try_login(email, NEW_PASSWORD)[0])


def test_the_commands_refuse_by_name(command):
    with pytest.raises(Refused, match="Nessun utente attivo"):
        command("reset_access", "nessuno@example.org")
    with pytest.raises(Refused, match="non è un indirizzo"):
        command("make_administrator", "anna")
    with pytest.raises(Refused, match="10 caratteri"):
        command("make_administrator", "anna@example.org", password="")
    assert not User.objects.exists()

import pytest
from allauth.mfa.models import Authenticator
from django.db import connection
from django.test import Client
from django.urls import reverse

from registers.access.models import AccessEvent, LoginPolicy
from tests.support.accounts import (
    NEW_PASSWORD,
    choose_password,
    client_of,
    enrol,
    is_in,
    link_in,
    totp_code,
    try_login,
)
from tests.support.register import PASSWORD, VAT, make_user

CLERK = "clerk@example.org"


@pytest.fixture
def clerk(operator):
    return make_user("clerk")


def events(operator=VAT):
    return list(AccessEvent.objects.filter(operator=operator).order_by("id").values_list("kind", "author"))


def test_a_login_is_logged_for_the_installation_and_for_the_users_operator(clerk):
    assert not is_in(try_login(CLERK, "sbagliata")[0])
    assert is_in(try_login("Clerk@Example.org")[0])
    assert events() == events(None) == [("login_failed", CLERK), ("login", CLERK)]


def test_a_name_that_is_nobodys_is_not_kept(clerk):
    try_login("segreto@example.org")
    assert (events(), events(None)) == ([], [("login_failed", "?")])


@pytest.mark.parametrize("name", ["", "a\0b@example.org", "x" * 5000, "'; --"], ids=["empty", "nul", "long", "quote"])
def test_an_odd_name_is_only_a_wrong_one(db, name):
    assert try_login(name)[1].context["form"].errors


def test_five_wrong_passwords_stop_even_the_right_one_for_that_account_alone(clerk, settings):
    settings.ALLOWED_HOSTS = ["testserver"]
    for port in range(8001, 8006):
        try_login(CLERK, "sbagliata", HTTP_HOST=f"testserver:{port}")
    client, response = try_login(CLERK)
    assert "Troppi tentativi" in response.text
    assert not is_in(client)
    assert is_in(try_login(make_user("manager").email)[0])
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM registers_cache WHERE cache_key LIKE '%login_failed%'")
        assert cursor.fetchone()[0], "the count is in the database, where every process sees it"


@pytest.mark.parametrize("path", ["/account/signup/", "/account/email/"])
def test_nobody_signs_up_or_changes_their_address(clerk, path):
    assert client_of(clerk).get(path).status_code == 404


def test_a_forgotten_password_is_reset_by_mail_once(clerk, mail_server):
    session = client_of(clerk)
    for email in ("nessuno@example.org", CLERK):
        assert Client().post(reverse("account_reset_password"), {"email": email}).status_code == 302
    [message] = mail_server
    assert (message.to, message.subject) == ([CLERK], "Nuova password per il Registro MTL-T")
    assert choose_password(link_in(message.body))
    assert not choose_password(link_in(message.body))
    assert is_in(try_login(CLERK, NEW_PASSWORD)[0])
    assert not is_in(session)
    assert ("password_set", CLERK) in events()


def test_without_a_mail_server_the_page_says_whom_to_ask(clerk, client, mailoutbox):
    assert "Chiedi all’amministratore" in client.get(reverse("account_reset_password")).text
    client.post(reverse("account_reset_password"), {"email": CLERK})
    assert mailoutbox == []


def test_a_weak_password_is_refused(clerk):
    form = {"oldpassword": PASSWORD, "password1": "1234567890", "password2": "1234567890"}
    assert "password1" in client_of(clerk).post(reverse("account_change_password"), form).context["form"].errors


def with_code(code):
    client, response = try_login(CLERK)
    assert response.url == reverse("mfa_authenticate")
    assert not is_in(client)
    client.post(response.url, {"code": code})
    return is_in(client)


def test_two_factor_login_takes_each_code_once_and_keeps_its_secret_encrypted(clerk):
    client = try_login(CLERK)[0]
    secret = enrol(client)
    recovery = client.get(reverse("mfa_view_recovery_codes")).context["unused_codes"][0]
    assert secret not in str(list(Authenticator.objects.values_list("data")))
    code = totp_code(secret)
    assert [with_code(tried) for tried in ("12345", code, code, recovery, recovery)] == [
        False,
        True,
        False,
        True,
        False,
    ]
    assert {("two_factor_on", CLERK), ("login_failed", CLERK)} < set(events())


def test_a_second_factor_outlives_a_change_of_key_only_with_the_old_one_as_fallback(clerk, settings):
    secret, old_key = enrol(try_login(CLERK)[0]), settings.SECRET_KEY
    settings.SECRET_KEY = "another-key-" * 5
    assert not with_code(totp_code(secret))
    settings.SECRET_KEY_FALLBACKS = [old_key]
    assert with_code(totp_code(secret))


def test_compulsory_two_factor_holds_users_until_they_enrol_and_cannot_be_turned_off(clerk):
    client, documents = try_login(CLERK)[0], reverse("documents", args=[VAT])
    client_of(make_user("administrator")).post(reverse("login_policy"), {"required": "yes"})
    assert LoginPolicy.objects.get().entry.author == "administrator@example.org"
    assert client.get(documents).url == reverse("mfa_activate_totp")
    assert client.post(reverse("attach_to_year", args=[VAT])).url == reverse("mfa_activate_totp")
    enrol(client)
    assert client.get(documents).status_code == 200
    assert "obbligatoria" in client.post(reverse("mfa_deactivate_totp")).text
    assert Authenticator.objects.filter(type="totp").exists()


def test_an_optional_second_factor_can_be_turned_off(clerk):
    client = try_login(CLERK)[0]
    enrol(client)
    client.post(reverse("mfa_deactivate_totp"))
    assert is_in(try_login(CLERK)[0])
    assert ("two_factor_off", CLERK) in events()

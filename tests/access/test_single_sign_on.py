import time

import jwt
import pytest
from allauth.socialaccount.providers.oauth2.client import OAuth2Client
from django.contrib.auth.models import User
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.urls import reverse

from mtlt_site.settings import extras
from mtlt_site.settings.accounts import provider_settings
from registers.access import accounts
from registers.access.invitations import invite, pending
from registers.access.models import AccessEvent, Identity
from registers.access.roles import grants_in_force
from registers.access.sso.identities import Person, bind
from registers.access.two_factor import require_two_factor
from tests.support.accounts import NEW_PASSWORD, choose_password, client_of, link_in, totp_code, try_login
from tests.support.processes import free_port
from tests.support.register import PASSWORD, VAT, make_user

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")  # the mock’s own

ANNA = "anna@example.org"


def who(client):
    user = client.get(reverse("sso_account")).wsgi_request.user
    return user.email if user.is_authenticated else None


@pytest.fixture
def token(operator):
    return invite(make_user("manager"), ANNA, "clerk", VAT)[1]


@pytest.fixture
def anna(operator, provider):
    user = make_user("clerk", VAT, ANNA)
    bind(user, Person(provider.url, provider.knows("anna", email=ANNA), []))
    return user


def test_an_invitation_opens_an_account_with_our_role_and_no_password(provider, token):
    provider.knows("a1", preferred_username="Anna@Example.org", groups=["administrator"], roles=["manager"])
    client, _ = provider.visit("a1", token=token)
    user = User.objects.get(email=ANNA)
    assert who(client) == ANNA
    assert not user.has_usable_password()
    assert [grant.role for grant in grants_in_force().filter(user=user)] == ["clerk"]
    assert list(Identity.objects.values_list("issuer", "subject")) == [(provider.url, "a1")]
    assert {"sso_bound", "login"} <= set(AccessEvent.objects.filter(author=ANNA).values_list("kind", flat=True))
    assert Client().post(reverse("sso_start"), {"token": token}).status_code == 410
    assert client.get(reverse("account_change_password"))["Location"] == reverse("sso_account")


def test_an_address_alone_opens_nothing(provider, token):
    for email in (ANNA, "manager@example.org", "nessuno@example.org"):
        client, answer = provider.visit(provider.knows("x", email=email, email_verified=True))
        assert (answer.status_code, who(client)) == (403, None)
    assert "Si entra solo su invito" in answer.text
    asked_again = ["prompt=login" in client.post(reverse("sso_start"), form)["Refresh"] for form in ({}, {"other": ""})]
    assert asked_again == [False, True]
    assert (User.objects.count(), Identity.objects.count()) == (1, 0)


def test_an_invitation_is_not_spent_by_the_wrong_account_nor_outlives_its_cancelling(provider, token):
    _, answer = provider.visit(provider.knows("collega", email="collega@example.org"), token=token)
    assert "è un altro (collega@example.org)" in answer.text
    bind(User.objects.get(), Person(provider.url, provider.knows("preso", email=ANNA), []))
    assert "già collegato" in provider.visit("preso", token=token)[1].text
    client = Client()
    back = provider.answer(client.post(reverse("sso_start"), {"token": token}), provider.knows("anna", email=ANNA))
    assert pending(VAT).delete()[0] == 1
    assert "è stato annullato" in client.get(back).text
    assert User.objects.count() == 1


def test_an_invitation_does_not_bind_an_account_that_exists(provider, token):
    make_user("regulator", email=ANNA)
    _, answer = provider.visit(provider.knows("anna", email=ANNA), token=token)
    assert "ha già un accesso" in answer.text
    assert not Identity.objects.exists()


def test_issuer_and_subject_decide_whatever_the_address_becomes(provider, anna):
    client, answer = provider.visit(provider.knows("anna", email="nuovo@example.org"), next="/account/sso/")
    assert (who(client), answer["Location"]) == (ANNA, "/account/sso/")
    assert provider.visit("anna", next="//altrove.example.org/")[1]["Location"] == reverse("landing")
    assert who(provider.visit(provider.knows("omonima", email=ANNA, email_verified=True))[0]) is None
    Identity.objects.update(issuer="https://altro.example.org")
    assert who(provider.visit("anna")[0]) is None


def test_a_user_binds_their_account_after_typing_the_password_which_then_lapses(operator, provider):
    user = make_user("clerk")
    client, elsewhere = client_of(user), client_of(user)
    assert client.post(reverse("sso_account"))["Location"].startswith(reverse("account_reauthenticate"))
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    provider.visit("c1", client, reverse("sso_account"))
    assert [who(client), who(elsewhere), who(try_login(user.email)[0])] == [user.email, None, None]
    assert who(provider.visit("c1")[0]) == user.email


def test_deactivation_and_a_reset_shut_the_door(provider, anna):
    inside, _ = provider.visit("anna")
    accounts.deactivate(anna, author="prova")
    client, answer = provider.visit("anna")
    assert (answer["Location"], who(client), who(inside)) == (reverse("account_inactive"), None, None)
    accounts.reactivate(anna, author="prova")
    inside, _ = provider.visit("anna")
    assert who(inside) == ANNA
    accounts.reset_access(anna, author="prova")
    assert (who(inside), provider.visit("anna")[1].status_code) == (None, 403)


def test_a_password_is_mailed_only_once_single_sign_on_is_off(provider, anna, mail_server, settings):
    Client().post(reverse("account_reset_password"), {"email": ANNA})
    assert link_in(mail_server[0].body) == reverse("account_login")
    settings.OIDC_ISSUER = ""
    assert "aziendale" not in Client().get(reverse("account_login")).text
    Client().post(reverse("account_reset_password"), {"email": ANNA})
    assert choose_password(link_in(mail_server[1].body))
    assert who(try_login(ANNA, NEW_PASSWORD)[0]) == ANNA
    assert not Identity.objects.exists()


def test_the_second_factor_is_enrolled_without_a_password_and_then_asked_for(provider, anna, monkeypatch):
    require_two_factor(True, author="prova")
    client, _ = provider.visit("anna")
    activate = reverse("mfa_activate_totp")
    confirm = client.get(reverse("landing"), follow=True).redirect_chain[-1][0]
    assert confirm.startswith(reverse("account_reauthenticate"))
    assert "prompt=login" in client.post(confirm)["Refresh"]
    assert "non è l’account aziendale collegato" in provider.visit("altra", client, confirm)[1].text
    assert client.get(activate).status_code == 302
    assert provider.visit("anna", client, confirm)[1]["Location"] == activate
    secret = client.get(activate).context["form"].secret
    client.post(activate, {"code": totp_code(secret)})
    assert client.get(reverse("mfa_view_recovery_codes")).status_code == 200
    monkeypatch.setattr("registers.access.sso.identities.CONFIRMED_FOR_SECONDS", 0)
    assert client.get(reverse("mfa_view_recovery_codes"))["Location"].startswith(reverse("mfa_reauthenticate"))

    client, answer = provider.visit("anna")
    assert answer["Location"] == reverse("mfa_authenticate")
    assert "_auth_user_id" not in client.session


def test_an_answer_counts_once_and_in_the_browser_that_asked(provider, anna):
    client = Client()
    back = provider.answer(client.post(reverse("sso_start")), "anna")
    assert "scaduta" in Client().get(back).text
    assert client.get(back).status_code == 302
    assert "scaduta" in client.get(back).text
    denied = provider.answer(client.post(reverse("sso_start")), "anna", action="deny")
    assert client.get(denied).status_code == 400


def test_a_token_meant_for_something_else_is_refused(provider, anna, monkeypatch):
    def altered(*arguments):
        tokens = fetch(*arguments)
        claims = jwt.decode(tokens["id_token"], options={"verify_signature": False})
        return {**tokens, "id_token": jwt.encode(claims | change, "k" * 32)}

    fetch, client, earlier = OAuth2Client.get_access_token, client_of(anna), int(time.time()) - 3600
    monkeypatch.setattr(OAuth2Client, "get_access_token", altered)
    for name, value in {"iss": "x", "aud": "x", "nonce": "x", "sub": "", "exp": earlier, "auth_time": earlier}.items():
        change = {name: value}
        assert "non è valida" in provider.visit("anna", client, reverse("account_reauthenticate"))[1].text, name
    change = {}
    assert provider.visit("anna", client, reverse("account_reauthenticate"))[1].status_code == 302


def test_a_provider_that_is_down_or_misnamed_is_reported_and_passwords_still_work(operator, provider, settings):
    settings.OIDC_ISSUER = f"{provider.url}/altro"
    assert "non è valida" in Client().post(reverse("sso_start")).text
    settings.OIDC_ISSUER = f"http://127.0.0.1:{free_port()}"
    assert "non risponde" in Client().post(reverse("sso_start")).text
    assert "_auth_user_id" in try_login(make_user("clerk").email)[0].session


def test_the_variables_are_checked_at_the_start(monkeypatch):
    issuer = "https://accesso.example.org/azienda"
    assert provider_settings(f"{issuer}/.well-known/openid-configuration", "a", "b")[0] == issuer
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    assert provider_settings("", "", "") == ("", "", "")
    for said, wrong in {
        "insieme": (issuer, "a", ""),
        "forma": ("http://x", "a", "b"),
        "sso": (issuer, "a", "b"),
    }.items():
        with pytest.raises(ImproperlyConfigured, match=said):
            provider_settings(*wrong)

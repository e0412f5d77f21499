from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from registers.access import invitations
from registers.access.models import AccessEvent, Grant, Invitation
from registers.access.rights import access_on
from registers.access.roles import revoke_role
from registers.refusals import Refused
from tests.support.accounts import CHOSEN, NEW_PASSWORD, choose_password, client_of, is_in, link_in, try_login
from tests.support.register import OTHER_VAT, VAT, make_user, small_operator

GUEST = "ospite@example.org"


@pytest.fixture
def manager(operator):
    return make_user("manager")


def invite(inviter, email=GUEST, role="auditor", vat=VAT, **more):
    return client_of(inviter).post(reverse("invite_member", args=[vat]), {"email": email, "role": role, **more})


def roles_of(email=GUEST, day=None):
    return access_on(User.objects.get(email=email), day or timezone.localdate()).roles


def test_a_link_opens_one_account_once_and_the_grant_names_the_inviter(manager, client):
    until = timezone.localdate() + timedelta(days=30)
    link = link_in(invite(manager, until=until).text)
    assert link.split("=")[1] not in str(Invitation.objects.values().get())
    assert "Calore di Prova" in client.get(link).text
    client.post(link, CHOSEN)
    assert is_in(client)
    assert (roles_of(day=until), roles_of(day=until + timedelta(days=1))) == ({VAT: {"auditor"}}, {})
    entry = Grant.objects.get(email=GUEST).entry
    assert (entry.chain, entry.author, entry.action) == (VAT, manager.email, "grant")
    assert AccessEvent.objects.filter(kind="invitation", author=manager.email, operator=VAT).exists()
    assert Client().post(link, CHOSEN).status_code == 410


def test_with_a_mail_server_only_the_addressee_gets_the_link(manager, mail_server, client):
    assert invite(manager).status_code == 302
    [message] = mail_server
    assert message.to == [GUEST]
    assert "come revisore di «Calore di Prova S.r.l.»" in message.body
    client.post(link_in(message.body), CHOSEN)
    assert roles_of() == {VAT: {"auditor"}}


def test_when_the_mail_server_refuses_the_link_is_shown(manager, mail_server, monkeypatch):
    def refuse(*_):
        raise ConnectionRefusedError

    monkeypatch.setattr("registers.access.mail.send_mail", refuse)
    page = invite(manager).text
    assert "non ha accettato" in page
    assert Client().get(link_in(page)).status_code == 200


@pytest.mark.parametrize("event", ["expired", "cancelled", "replaced", "inviter revoked"])
def test_a_link_lapses(manager, client, event):
    link = link_in(invite(manager).text)
    if event == "expired":
        Invitation.objects.update(expires_at=timezone.now())
    elif event == "cancelled":
        client_of(manager).post(reverse("cancel_member_invitation", args=[VAT, Invitation.objects.get().pk]))
    elif event == "replaced":
        invite(manager, role="clerk")
    else:
        make_user("manager", email="secondo@example.org")
        revoke_role(Grant.objects.get(user=manager), author="prova")
    assert client.post(link, CHOSEN).status_code == 410
    assert not User.objects.filter(email=GUEST).exists()


def test_a_link_never_opens_an_existing_account_and_its_owner_must_accept(manager):
    owner = make_user("manager", small_operator(OTHER_VAT), email=GUEST)
    link = link_in(invite(manager, GUEST.upper()).text)
    for holder in (Client(), client_of(manager)):
        holder.post(link, CHOSEN)
    with pytest.raises(Refused, match="ha già un accesso"):
        invitations.accept(link.split("=")[1], password=NEW_PASSWORD)
    assert not is_in(try_login(GUEST, NEW_PASSWORD)[0])
    assert roles_of() == {OTHER_VAT: {"manager"}}
    client_of(owner).post(link)
    assert roles_of() == {OTHER_VAT: {"manager"}, VAT: {"auditor"}}


def test_opening_an_account_under_anothers_address_captures_no_later_role(manager):
    squatter = Client()
    squatter.post(
        link_in(invite(manager).text), {"password": "solo-io-la-conosco", "password_again": "solo-io-la-conosco"}
    )
    other_manager = make_user("manager", small_operator(OTHER_VAT), email="altro@example.org")
    link, theirs = link_in(invite(other_manager, vat=OTHER_VAT).text), reverse("documents", args=[OTHER_VAT])
    assert squatter.get(theirs).status_code == 404

    reset = reverse("reset_user_access", args=[User.objects.get(email=GUEST).pk])
    assert choose_password(link_in(client_of(make_user("administrator")).post(reset).text))
    owner = try_login(GUEST, NEW_PASSWORD)[0]
    owner.post(link)
    assert owner.get(theirs).status_code == 200
    assert not is_in(squatter)


@pytest.mark.parametrize(
    ("sent", "field"),
    [
        ({"role": "administrator"}, "role"),
        ({"role": "clerk", "until": "2099-01-01"}, "until"),
        ({"until": "2020-01-01"}, "until"),
        ({"email": "manager@example.org"}, "email"),
        ({"email": "anna@exämple.org"}, "email"),
    ],
)
def test_a_wrong_invitation_is_refused_at_its_field(manager, sent, field):
    assert list(invite(manager, **sent).context["form"].errors) == [field]
    assert not Invitation.objects.exists()


@pytest.mark.parametrize(
    ("inviter", "role", "vat"),
    [
        ("clerk", "clerk", VAT),
        ("manager", "regulator", None),
        ("manager", "administrator", VAT),
        ("administrator", "auditor", VAT),
    ],
)
def test_nobody_offers_a_role_that_is_not_theirs_to_give(operator, inviter, role, vat):
    with pytest.raises(Refused, match="Non puoi"):
        invitations.invite(make_user(inviter), GUEST, role, vat)


def test_an_administrator_invites_only_the_first_manager(operator):
    administrator, route = client_of(make_user("administrator")), reverse("invite_first_manager")
    assert "non ha un responsabile" in administrator.get(reverse("users")).text
    first, second = (
        link_in(administrator.post(route, {"operator": VAT, "email": email}).text) for email in (GUEST, "b@example.org")
    )
    Client().post(first, CHOSEN)
    assert roles_of() == {VAT: {"manager"}}
    assert Client().post(second, CHOSEN).status_code == 410
    assert "operator" in administrator.post(route, {"operator": VAT, "email": "c@example.org"}).context["form"].errors


def test_an_administrator_invites_a_regulator(db):
    page = client_of(make_user("administrator")).post(reverse("invite_user"), {"email": GUEST, "role": "regulator"})
    Client().post(link_in(page.text), CHOSEN)
    assert roles_of() == {None: {"regulator"}}

import pytest
from allauth.mfa.models import Authenticator
from django.urls import reverse

from registers.access.accounts import create_user
from registers.access.models import AccessEvent, Grant
from registers.refusals import Refused
from tests.support.accounts import NEW_PASSWORD, choose_password, client_of, enrol, is_in, link_in, try_login
from tests.support.register import PASSWORD, VAT, make_user

pytestmark = pytest.mark.usefixtures("operator")


def roles_of(user, vat=VAT):
    return [grant.role for grant in Grant.objects.current(vat).filter(user=user)]


def change(manager, user, **form):
    grant = Grant.objects.current(VAT).get(user=user)
    return client_of(manager).post(reverse("member", args=[VAT, grant.pk]), {"role": grant.role, **form})


def test_a_role_is_changed_and_revoked_at_once_and_on_the_record():
    manager, clerk = make_user("manager"), make_user("clerk")
    session = client_of(clerk)
    change(manager, clerk, role="auditor", until="2099-12-31")
    assert roles_of(clerk) == ["auditor"]
    assert session.get(reverse("attach_to_year", args=[VAT])).status_code == 403
    change(manager, clerk, revoke="")
    assert session.get(reverse("documents", args=[VAT])).status_code == 404
    last = Grant.objects.latest("id")
    assert (last.withdrawn, last.entry.author, last.entry.action) == (True, manager.email, "grant")


@pytest.mark.parametrize("form", [{"revoke": ""}, {"role": "clerk"}])
def test_the_last_manager_stays_until_there_is_another(form):
    manager = make_user("manager")
    assert "unico responsabile" in change(manager, manager, **form).text
    assert roles_of(manager) == ["manager"]
    make_user("manager", email="secondo@example.org")
    change(manager, manager, **form)
    assert "manager" not in roles_of(manager)


def test_the_last_administrator_is_neither_revoked_nor_deactivated():
    administrator = make_user("administrator")
    client, revoke = client_of(administrator), reverse("revoke_installation_role", args=[Grant.objects.get().pk])
    for route in (revoke, reverse("set_user_active", args=[administrator.pk])):
        assert "unico amministratore" in client.post(route, {"last_manager": "on"}, follow=True).text
    make_user("administrator", email="secondo@example.org")
    client.post(revoke)
    assert roles_of(administrator, None) == []


def test_a_deactivated_user_is_out_until_reactivated_and_a_last_manager_needs_confirming():
    administrator, manager = client_of(make_user("administrator")), make_user("manager")
    session, route = client_of(manager), reverse("set_user_active", args=[manager.pk])
    assert "conferma" in administrator.post(route, {"active": "no"}, follow=True).text
    assert is_in(session)
    administrator.post(route, {"active": "no", "last_manager": "on"})
    assert not is_in(session)
    assert try_login(manager.email)[1].url == reverse("account_inactive")
    assert "non ha un responsabile" in administrator.get(reverse("users")).text
    administrator.post(route, {"active": "yes"})
    assert is_in(try_login(manager.email)[0])
    logged = AccessEvent.objects.filter(author="administrator@example.org", detail=manager.email, operator=VAT)
    assert sorted(event.kind for event in logged) == ["deactivation", "reactivation"]


def test_an_administrator_resets_a_lost_password_and_phone_where_the_operator_sees_it(mail_server):
    clerk = make_user("clerk")
    enrol(try_login(clerk.email)[0])
    response = client_of(make_user("administrator")).post(reverse("reset_user_access", args=[clerk.pk]), follow=True)
    link = link_in(mail_server[0].body)
    assert link not in response.text
    assert not is_in(try_login(clerk.email)[0])
    assert not Authenticator.objects.exists()
    assert choose_password(link)
    assert is_in(try_login(clerk.email, NEW_PASSWORD)[0])
    assert AccessEvent.objects.filter(kind="access_reset", operator=VAT, detail=clerk.email).exists()


def test_creating_a_user_is_all_or_nothing_and_never_touches_an_existing_one():
    with pytest.raises(Refused, match="non si può assegnare"):
        create_user("anna@example.org", PASSWORD, "regulator", VAT, author="prova")
    user = create_user("anna@example.org", PASSWORD, "clerk", VAT, author="prova")
    with pytest.raises(Refused, match="ha già un accesso"):
        create_user("ANNA@example.org", NEW_PASSWORD, "manager", VAT, author="prova")
    assert roles_of(user) == ["clerk"]
    assert is_in(try_login(user.email)[0])

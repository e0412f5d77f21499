from datetime import date

import pytest
from django.core import mail
from django.urls import reverse

from registers.access.models import Grant
from registers.recording import record
from reporting.alerts import tasks
from reporting.alerts.models import Kind, Subscription
from reporting.alerts.sending import send_due, subscribe
from reporting.seals.models import Filing
from tests.support.register import OCTOBER, OTHER_VAT, VAT, make_user, network, put, small_operator, volume
from tests.support.submissions import DECEMBER, complete_2024, correct_revenue, sealed


@pytest.fixture(autouse=True)
def _mail_server(db, settings):
    settings.MAIL_CONFIGURED, settings.SITE_URL = True, "https://registro.example.org"


def subscriber(kind, role="clerk", **grant):
    user = make_user(role, **grant)
    subscribe(user, VAT, [kind], "it")
    return user


def news(*day):
    """The messages of two rounds on that day."""
    mail.outbox.clear()
    send_due(date(*day))
    send_due(date(*day))
    return [message.body for message in mail.outbox]


def test_a_missing_month_is_told_once_and_only_when_late():
    complete_2024(name="Calore & C.\r\nBcc: x@example.org")
    subscriber(Kind.MISSING)
    make_user("manager")
    assert news(2025, 2, 15) == []
    [body] = news(2025, 2, 16)
    assert "Mancano calore e ricavi di gennaio 2025." in body
    assert f"https://registro.example.org/esercenti/{VAT}/2025/mesi/?network=R1&month=2025-01" in body
    assert mail.outbox[0].recipients() == ["clerk@example.org"]
    assert mail.outbox[0].subject == "Registro MTL-T: avvisi per Calore & C. Bcc: x@example.org"
    [body] = news(2025, 4, 20)
    assert ("gennaio" in body, "febbraio" in body, "marzo" in body) == (False, True, True)


def test_the_deadline_is_recalled_three_times_until_the_year_is_filed():
    complete_2024()
    subscriber(Kind.DEADLINE)
    days = [(5, 30), (5, 31), (6, 22), (6, 23), (6, 30), (7, 1), (8, 1)]
    assert [len(news(2025, *day)) for day in days] == [0, 1, 0, 1, 0, 1, 0]
    subscriber(Kind.DEADLINE, "manager")
    sealed()
    put(Filing(operator_id=VAT, year=2024, number=0, filed_on=date(2025, 8, 1), protocol="1"))
    assert news(2025, 8, 2) == []


def test_each_change_to_a_sealed_year_is_told_once_its_figures_are_up_to_date():
    complete_2024()
    sealed()
    subscriber(Kind.SEALED)
    assert news(2025, 7, 1) == []
    correct_revenue("12500")
    assert "cambia il 2024" in news(2025, 7, 1)[0]
    record([volume(revenue="12600", month=DECEMBER)], author="prova", reason="Conguaglio")
    assert news(2025, 7, 2) == []
    put()
    assert len(news(2025, 7, 2)) == 1


def test_a_forecast_over_the_cap_is_told_again_only_after_it_came_back():
    small_operator()
    last_year = [volume(month=date(2025, month, 1)) for month in (11, 12)]
    served = network(valid_from=date(2025, 11, 1), valid_to=date(2025, 12, 1))
    put(network().withdrawal(), served, network(valid_from=OCTOBER), *last_year, volume(), reason="Prova")
    subscriber(Kind.FORECAST)

    def after(revenue):
        put(volume(revenue=revenue), reason="Prova")
        return news(2026, 11, 5)

    assert after("12000") == []
    assert "il 2026 chiude oltre il vincolo di 1.354,74" in after("14000")[0]
    assert [len(after(revenue)) for revenue in ("15000", "12000", "15000")] == [0, 0, 1]


def test_nothing_goes_to_someone_whose_role_or_account_has_ended():
    complete_2024()
    subscriber(Kind.MISSING, "auditor", until=date(2025, 2, 28))
    clerk, manager = subscriber(Kind.MISSING), subscriber(Kind.MISSING, "manager")
    assert len(news(2025, 2, 28)) == 3
    put(Grant.objects.get(user=clerk).withdrawal())
    manager.is_active = False
    manager.save()
    assert news(2025, 3, 20) == []


def test_what_the_mail_server_did_not_take_is_sent_later(settings, monkeypatch):
    complete_2024()
    subscriber(Kind.MISSING)

    def refuse(*_arguments):
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
        assert news(2025, 2, 20) == []
    settings.MAIL_CONFIGURED = False
    assert news(2025, 2, 20) == []
    settings.MAIL_CONFIGURED = True
    monkeypatch.setattr("django.utils.timezone.localdate", lambda: date(2025, 2, 20))
    tasks.send_alerts()
    assert len(mail.outbox) == 1
    assert tasks.send_alerts.name in [entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()]


def test_a_user_chooses_only_among_their_own_operators(operator, login):
    small_operator(OTHER_VAT)
    client, page = login("clerk"), reverse("alerts")
    assert " checked" not in client.get(page).text
    client.post(page, {VAT: ["missing", "other\0"], OTHER_VAT: ["missing"]})
    assert list(Subscription.objects.values_list("operator", "kinds")) == [(VAT, ["missing"])]
    assert 'value="missing" checked' in client.get(page).text
    client.post(page)
    assert news(2026, 12, 20) == []

import pytest


@pytest.fixture
def mail_server(settings, mailoutbox):
    settings.MAIL_CONFIGURED = True
    return mailoutbox

"""Sends invitations and password links, where the installation has a mail server."""

import logging
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string

logger = logging.getLogger(__name__)


def has_mail_server() -> bool:
    return settings.MAIL_CONFIGURED


def mailed(template: str, email: str, context: dict[str, Any]) -> bool:
    """Whether the message left. The template's first line is its subject."""
    if not has_mail_server():
        return False
    subject, body = render_to_string(template, context).strip().split("\n", 1)
    try:
        send_mail(subject, body.strip(), None, [email])
    except OSError as error:
        logger.warning("The mail server did not take a message: %s", type(error).__name__)
        return False
    return True

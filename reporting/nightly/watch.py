"""Verifies the register against the receipts of its last good run, and raises the alarm if it fails."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.core.mail import send_mass_mail
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.access.models import Grant, Role
from registers.access.rights import Right, access_on
from registers.ledger.models import Entry
from reporting.proof.models import VerificationRun
from reporting.verification.register import verify_register

logger = logging.getLogger(__name__)

QUIET_HOUR = 3
MOST_FAULTS_KEPT = 200


def is_due(now: datetime) -> bool:
    """At night; or, on a machine that is off at night, as soon as the last run is over a day old.

    A run dated in the future, by a clock since put right, must not hold the others back.
    """
    last = VerificationRun.objects.order_by("-id").values_list("time", flat=True).first()
    last = last or Entry.objects.order_by("id").values_list("recorded_at", flat=True).first()
    return last is None or abs(now - last) > timedelta(hours=2 if timezone.localtime(now).hour == QUIET_HOUR else 25)


def verify_and_report(now: datetime) -> VerificationRun:
    last_good = VerificationRun.objects.filter(faults=[]).order_by("-id").first()
    verdict = verify_register(receipts=last_good.receipts if last_good else ())
    run = VerificationRun.objects.create(time=now, faults=verdict.faults[:MOST_FAULTS_KEPT], receipts=verdict.receipts)
    if verdict.ok:
        logger.info("Verification passed. Receipts: %s", " ".join(verdict.receipts))
    else:
        logger.error("Verification FAILED with %d faults: `mtlt verify` lists them", len(verdict.faults))
        _warn_administrators(now)
    return run


def _warn_administrators(now: datetime) -> None:
    """Without the faults themselves: an administrator may not read an operator's register."""
    subject = _("Registro MTL-T: la verifica automatica è fallita")
    body = _(
        "La verifica del registro %(address)s ha trovato dati o documenti diversi da come furono registrati. "
        "Sul server, «mtlt verify» dice quali. Conserva le copie di sicurezza precedenti a oggi."
    ) % {"address": settings.SITE_URL}
    users = {grant.user for grant in Grant.objects.current(None).filter(role=Role.ADMINISTRATOR)}
    today = timezone.localdate(now)
    send_mass_mail(
        [(subject, body, None, [user.email]) for user in users if access_on(user, today).may(Right.ADMINISTER)]
    )

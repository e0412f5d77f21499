"""The time of a new entry. An entry is never changed, so a date from a wrong clock stays for good."""

import logging
from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from registers.ledger.models import Entry

logger = logging.getLogger(__name__)

JITTER = timedelta(hours=1)  # between two machines' clocks, or while one is adjusted
LEAP = timedelta(days=100)  # longer than the pause between quarterly entries
LONGEST_FAST_SPELL = timedelta(days=60)


def time_after(previous: Entry | None, action: str) -> datetime:
    """Times rise strictly along a chain, unless the clock has been put right after running fast."""
    now = timezone.now()
    if previous and now <= previous.recorded_at and not _ran_fast(previous, now):
        return previous.recorded_at + timedelta(microseconds=1)
    if action != "rehearsal" and (previous is None or _leaps(previous.recorded_at, now)) and (text := warning()):
        logger.warning(text)
    return now


def _ran_fast(previous: Entry, now: datetime) -> bool:
    """Months of entries that are still to come mean rather that the clock is slow now, and must not backdate one."""
    if previous.recorded_at <= now + JITTER:
        return False
    first_ahead = Entry.objects.filter(chain=previous.chain, recorded_at__gt=now).earliest("recorded_at")
    return previous.recorded_at - first_ahead.recorded_at <= LONGEST_FAST_SPELL


def _leaps(last: datetime, now: datetime) -> bool:
    return not -JITTER <= now - last <= LEAP


def warning() -> str:
    """For whoever is about to write; empty unless the clock is far from the installation's last entry.

    A long pause looks the same as a fast clock, so this is for a person to judge: a program is never refused.
    """
    times = Entry.objects.exclude(action="install").order_by("-id").values_list("recorded_at", flat=True)
    now, last = timezone.now(), times.first()
    if last is None or not _leaps(last, now):
        return ""
    sentence = _(
        "Per l’orologio del server ora è il %(now)s, ma l’ultima registrazione è del %(last)s. Se l’orologio sbaglia, "
        "fallo correggere prima di registrare altro: la data di una registrazione non si può più cambiare."
    )
    return sentence % {"now": _shown(now), "last": _shown(last)}


def _shown(time: datetime) -> str:
    return f"{timezone.localtime(time):%d/%m/%Y %H:%M}"

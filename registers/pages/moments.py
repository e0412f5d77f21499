"""The moment at which to show the register."""

import re
from datetime import datetime, time

from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from registers.months import FIRST_YEAR, LAST_YEAR
from registers.refusals import Refused


def parse_moment(text: str) -> datetime:
    """ISO 8601. With no zone it is Italian time, and a bare date means the end of that day."""
    try:
        found = datetime.fromisoformat(text.strip())
        if not FIRST_YEAR <= found.year <= LAST_YEAR:
            raise ValueError(text)
    except ValueError:
        message = _("«%(text)s» non è una data: scrivi per esempio 2025-06-30 oppure 2025-06-30T12:00.")
        raise Refused(message % {"text": text[:60]}) from None
    if re.fullmatch(r"[\d-]{8,10}", text.strip()):
        found = datetime.combine(found, time.max)
    return found if timezone.is_aware(found) else timezone.make_aware(found)


def as_of(request: HttpRequest) -> datetime | None:
    """From `?as_of=`; `None` for now."""
    text = request.GET.get("as_of", "")
    return parse_moment(text) if text else None

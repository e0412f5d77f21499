"""A write sent again with the same `Idempotency-Key` gets its first answer, and is not done twice."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext as _
from rest_framework.request import Request

from registers.files.store import Upload
from registers.refusals import Problem, Refused
from reporting.api.models import AnsweredRequest

HEADER, REPLAYED = "Idempotency-Key", "Idempotent-Replayed"
KEY = r"^[!-~]{1,255}$"
KEPT_FOR = timedelta(days=7)


def once(request: Request, values: dict[str, Any], work: Callable[[], Any]) -> tuple[Any, bool]:
    """The answer, and whether it is an earlier one. A refusal is not kept, since it changed nothing."""
    key = request.headers.get(HEADER)
    if key is None:
        return work(), False
    if not re.fullmatch(KEY, key):
        raise Refused([Problem(_("La chiave ha da 1 a 255 caratteri ASCII, senza spazi."), field=HEADER)])
    digest = hashlib.sha256(json.dumps([request.path, values], sort_keys=True, default=_as_text).encode()).hexdigest()
    mine: dict[str, Any] = {"user": request.user, "key": key}
    with transaction.atomic():
        with connection.cursor() as cursor:  # a retry that overtakes the first attempt waits for it here
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [f"api {request.user.pk} {key}"])
        earlier = AnsweredRequest.objects.filter(**mine).first()
        if earlier is None:
            answer = work()
            AnsweredRequest.objects.create(**mine, request_sha256=digest, answer=json.dumps(answer))
            return answer, False
    if earlier.request_sha256 != digest:
        message = _("Questa chiave è già servita per una richiesta diversa: usane una nuova.")
        raise Refused([Problem(message, field=HEADER, code="key_reused")])
    return json.loads(earlier.answer), True


def _as_text(value: Any) -> str:
    return f"{value.name} {value.sha256}" if isinstance(value, Upload) else str(value)


def forget_old(now: datetime) -> None:
    AnsweredRequest.objects.filter(answered_at__lt=now - KEPT_FOR).delete()

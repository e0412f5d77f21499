"""What pyHanko found out about one signature, and against which roots. Nothing here asks the network."""

import asyncio
import logging
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from asn1crypto import x509
from django.conf import settings
from django.utils.translation import gettext as _
from pyhanko.keys import load_certs_from_pemder
from pyhanko_certvalidator import ValidationContext

from registers.refusals import Refused
from reporting.proof.signers import Signer

T = TypeVar("T")

# An unknown root is an answer here, which pyHanko would also log with a traceback.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)


def finished(work: Coroutine[Any, Any, T]) -> T:
    """In a thread of its own, since the caller's may already run an event loop."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, work).result()


def roots() -> list[x509.Certificate]:
    """From `MTLT_TRUST_ROOTS`: a file of certificates, or a folder of such files."""
    if not settings.TRUST_ROOTS:
        return []
    path = Path(settings.TRUST_ROOTS)
    try:
        found = list(load_certs_from_pemder(sorted(path.iterdir()) if path.is_dir() else [path]))
        if found and all(certificate.subject for certificate in found):
            return found
    except (OSError, ValueError, TypeError):
        pass
    raise Refused(_("MTLT_TRUST_ROOTS (%(path)s) non contiene certificati leggibili, PEM o DER.") % {"path": path})


def context_at(moment: datetime, trusted: list[x509.Certificate]) -> ValidationContext:
    """With no roots it trusts nobody: the system's are for web sites, not for people."""
    return ValidationContext(trust_roots=trusted, moment=moment, allow_fetching=False)


def signer_of(status: Any, time: datetime | None) -> Signer:
    certificate = status.signing_cert
    subject = certificate.subject.native
    return Signer(
        name=_name_in(subject),
        identifier=_text(subject.get("serial_number", "")),
        organisation=_text(subject.get("organization_name", "")),
        issuer=_name_in(certificate.issuer.native),
        certificate_sha256=certificate.sha256.hex(),
        time=time.isoformat(timespec="seconds") if time else "",
        chain="unchecked" if not settings.TRUST_ROOTS else "trusted" if status.trusted else "untrusted",
    )


def _name_in(names: dict[str, Any]) -> str:
    person = " ".join(_text(names[part]) for part in ("given_name", "surname") if part in names)
    return _text(names.get("common_name") or person or names.get("organization_name") or "?")


def _text(value: Any) -> str:
    joined = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    return "".join(filter(str.isprintable, joined))[:200]

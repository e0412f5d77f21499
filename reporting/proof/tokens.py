"""RFC 3161 time-stamp tokens: asking for one, and checking one."""

import hashlib

from asn1crypto import cms
from django.utils.translation import gettext as _
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
from pyhanko.sign.validation.status import TimestampSignatureStatus

from registers.refusals import Refused
from reporting.proof import trust
from reporting.proof.signatures import DAMAGE
from reporting.proof.signers import Signer

TIMEOUT_SECONDS = 10


def request_token(address: str, statement: bytes) -> bytes:
    """Only the statement's hash leaves the installation. A login goes in the address."""
    authority = HTTPTimeStamper(address, timeout=TIMEOUT_SECONDS)
    try:
        return trust.finished(authority.async_timestamp(hashlib.sha256(statement).digest(), "sha256")).dump()
    except (TimestampRequestError, *DAMAGE) as error:
        raise Refused(_("Il servizio di marcatura temporale non risponde, o ha rifiutato la richiesta.")) from error


def check_token(token: bytes, statement: bytes) -> Signer:
    """The authority, with its certificate judged at the time of the stamp. Refuses a token for anything else."""
    roots = trust.roots()
    try:
        signed = cms.ContentInfo.load(token)["content"]
        time = signed["encap_content_info"]["content"].parsed["gen_time"].native
        context = trust.context_at(time, roots)
        found = validate_tst_signed_data(signed, context, lambda name: hashlib.new(name, statement).digest())
        status = TimestampSignatureStatus(**trust.finished(found))
        if status.intact and status.valid:
            return trust.signer_of(status, time)
    except DAMAGE:
        pass
    raise Refused(_("La marca temporale è danneggiata, o è stata apposta su altre impronte."))

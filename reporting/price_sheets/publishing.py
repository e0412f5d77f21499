"""Puts a price sheet or a notice before the public, and takes it back."""

import hashlib
import json
from datetime import datetime

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from registers.files.store import Upload
from registers.months import from_iso_month
from registers.recording import Outcome, record
from reporting.price_sheets.content import Content
from reporting.price_sheets.models import Publication
from tariffs.contracts.models import SafeguardChoice


def fingerprint(content: Content) -> str:
    """Lets a form say which content its user had read."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def file_name(content: Content) -> str:
    if content["kind"] == Publication.Kind.NOTICE:
        return f"avviso-salvaguardia-{content['first_month'][:4]}.pdf"
    network = "".join(c if c.isalnum() else "_" for c in content["network"])
    return f"listino-{network}-{content['first_month']}-{content['last_month']}.pdf"


def _key(content: Content) -> dict[str, object]:
    months = {name: from_iso_month(content[name]) for name in ("first_month", "last_month")}
    return {"kind": content["kind"], "network": content.get("network", ""), **months}


def published_version(content: Content) -> Publication | None:
    """What is public now for the same network and period."""
    return Publication.objects.current(content["operator"]).filter(**_key(content)).first()


def publish(content: Content, *, author: str, at: datetime) -> Publication:
    """Replaces the page for the same network and period. The PDF is made once, here, and kept as evidence."""
    from reporting.price_sheets.pdf import content_pdf  # loads Typst

    before = published_version(content)
    if before and before.content == content:
        return before
    pdf = Upload(file_name(content), content_pdf(content, at))
    publication = Publication(operator_id=content["operator"], **_key(content), content=content, pdf_sha256=pdf.sha256)
    publication.upload = pdf
    record([publication], author=author)
    return published_version(content) or publication


def withdraw(publication: Publication, *, author: str) -> Outcome:
    return record([publication.withdrawal()], author=author, reason=_("Pubblicazione ritirata"))


def public(vat: str) -> QuerySet[Publication]:
    """A notice stands only as long as the choice that it announces."""
    chosen = SafeguardChoice.objects.current(vat).filter(chosen=True).values("year")
    rows = Publication.objects.current(vat).filter(
        Q(kind=Publication.Kind.PRICE_SHEET) | Q(first_month__year__in=chosen)
    )
    return rows.select_related("entry").order_by("-first_month", "-kind", "network", "-id")

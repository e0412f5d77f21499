"""Invented invoices, and short ways to import and map them."""

import io
from collections import defaultdict
from datetime import date
from decimal import Decimal

from asn1crypto import cms
from django.db.models import Sum

from registers.files.store import Upload
from registers.invoices.allocation.models import Bucket
from registers.invoices.allocation.rebuilding import rebuild
from registers.invoices.mapping.models import LineRule, PointRule
from registers.invoices.storing import jobs
from reporting.demo.einvoices import Charge, invoice_xml, write_archive
from tests.support.register import VAT, put

AUTHOR = "prova@example.org"
JANUARY = (date(2026, 1, 1), date(2026, 1, 31))
CUSTOMER, POINT = "Condominio Riservato", "TLR-4711"


def charge(amount="120.00", quantity="1000", text="Energia termica", unit="kWh", period=JANUARY, point=POINT, **more):
    return Charge(text, Decimal(amount), quantity and Decimal(quantity), unit, period, point, **more)


def xml(*charges, number="1", day=date(2026, 2, 10), seller=VAT, **more):
    return invoice_xml(seller, number, day, charges or [charge()], customer=CUSTOMER, **more)


def rejection(file_name, root="RicevutaScarto"):
    errors = "<ListaErrori><Errore><Codice>00404</Codice></Errore></ListaErrori>"
    body = f"<IdentificativoSdI>7</IdentificativoSdI><NomeFile>{file_name}</NomeFile>{errors}"
    return f'<n:{root} xmlns:n="urn:sdi">{body}</n:{root}>'.encode()


def signed(content):
    """A CMS envelope with no signer in it: the reader verifies none."""
    inner = {"content_type": "data", "content": content}
    data = cms.SignedData({"version": "v1", "digest_algorithms": [], "encap_content_info": inner, "signer_infos": []})
    return cms.ContentInfo({"content_type": "signed_data", "content": data}).dump()


def archive(*files):
    """Each file is its content, or a name and its content."""
    pairs = [file if isinstance(file, tuple) else (f"IT{VAT}_{at:05}.xml", file) for at, file in enumerate(files)]
    stream = io.BytesIO()
    write_archive(stream, pairs)
    return stream.getvalue()


def load(*files, vat=VAT):
    job = jobs.queue(vat, Upload("fatture.zip", archive(*files)), author=AUTHOR)
    jobs.advance(job.pk)
    job.refresh_from_db()
    return job


def line_rule(text="energia termica", kind="energy", **more):
    return LineRule(operator_id=VAT, text=text, kind=kind, **more)


def point_rule(code="TLR-*", category="DOM", **more):
    return PointRule(operator_id=VAT, code=code, category=category, **{"network": "R1", **more})


def set_rules(*rules):
    """Inside a test's own transaction no commit comes to start the task."""
    put(*rules, reason="Prova")
    rebuild(VAT)


def usual_rules():
    set_rules(line_rule(), line_rule("quota fissa", "fixed"), point_rule())


def totals():
    """By reason, or "allocated"."""
    rows = Bucket.objects.values_list("reason").annotate(Sum("amount_eur"))
    return {reason or "allocated": str(amount) for reason, amount in rows}


def allocated():
    """Euros and kWh by month and category."""
    found = defaultdict(lambda: (0, 0))
    for bucket in Bucket.objects.filter(outcome="allocated"):
        key = f"{bucket.month:%Y-%m} {bucket.category}"
        found[key] = (found[key][0] + bucket.amount_eur, found[key][1] + bucket.heat_kwh)
    return {key: (f"{amount:.2f}", f"{heat.normalize():f}") for key, (amount, heat) in found.items()}

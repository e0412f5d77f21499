"""The demo's refund: a plan for the year over the cap, and invented credit notes for its first network."""

import io
from datetime import date

from registers.files.store import Upload
from registers.invoices.storing import jobs
from reporting.demo.einvoices import Charge, invoice_xml, write_archive
from reporting.refunds.matching import wording_for
from reporting.refunds.operations import record_plan, required_plan
from reporting.refunds.sharing import Choice


def add_refund(operator: str, year: int, *, author: str) -> None:
    record_plan(operator, year, Choice(), author=author, reason="Rimborso inventato per la dimostrazione")
    shares, files = required_plan(operator, year).read_shares(), []
    for serial, share in enumerate((share for share in shares if share.network == shares[0].network), 1):
        line = Charge(wording_for(year), share.refund_eur, point=share.point)
        number, day, name = f"R{year % 100}/{serial:03}", date(year + 1, 9, 15), f"Cliente inventato {share.point}"
        xml = invoice_xml(operator, number, day, [line], type_="TD04", customer=name)
        files.append((f"IT{operator}_R{serial:04}.xml", xml))
    write_archive(archive := io.BytesIO(), files)
    upload = Upload(f"rimborsi-inventati-{year}.zip", archive.getvalue())
    jobs.advance(jobs.queue(operator, upload, author=author, reason="Note di credito inventate").pk)

"""A price sheet or a notice as PDF/A, with its content attached."""

from dataclasses import replace
from datetime import datetime

from django.utils.translation import gettext as _

from reporting.exports.pdf_file import Block, Document, Paragraph, Title, pdf_bytes
from reporting.exports.tables import Table
from reporting.price_sheets.content import Content
from reporting.price_sheets.layout import lay_out

MOST_UPRIGHT_COLUMNS = 8


def content_pdf(content: Content, made: datetime) -> bytes:
    """All the prices come first, and then how each is worked out."""
    layout = lay_out(content)
    blocks: list[Block] = [*map(Paragraph, layout.paragraphs)]
    blocks += (replace(offer.prices, title=offer.title) for offer in layout.offers)
    for place, offer in enumerate(layout.offers):
        if any(earlier.method == offer.method for earlier in layout.offers[:place]):
            continue
        sharing = "; ".join(other.title for other in layout.offers if other.method == offer.method)
        title = _("Formula e parametri: %(offer)s") % {"offer": sharing}
        blocks += [replace(offer.method[0], title=title), *offer.method[1:]]
    for section in layout.sections:
        blocks += [
            Title(section.title, section.lead, section.is_annex),
            *section.tables,
            *map(Paragraph, section.notes),
        ]
    wide = any(len(block.columns) > MOST_UPRIGHT_COLUMNS for block in blocks if isinstance(block, Table))
    return pdf_bytes(Document(layout.title, layout.issuer, made, blocks, content, layout.subtitle, landscape=wide))

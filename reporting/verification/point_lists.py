"""Tables of supply points that were imported before a file could be marked as holding customers' codes."""

from registers.documents.models import Attachment
from registers.files.store import Upload, open_document
from registers.imports.headers import find_layout
from registers.imports.sheets import read_sheets
from registers.invoices.importing import POINTS
from registers.invoices.mapping.models import PointRule
from registers.ledger.models import Entry
from registers.refusals import Refused


def unmarked_point_lists(head: Entry) -> set[int]:
    """Ids of attachments. Their rows are hashed and cannot gain the mark, so the files are looked at again."""
    files = Attachment.objects.of(head.operator_id, head).filter(Attachment.IMPORTED)
    with_rules = files.filter(entry__in=PointRule.objects.of(head.operator_id, head).values("entry"))
    unmarked = with_rules.exclude(entry__in=files.filter(private=True).values("entry"))
    return {file.pk for file in unmarked if _may_list_points(file)}


def _may_list_points(file: Attachment) -> bool:
    try:
        with open_document(file.sha256) as stream:
            layouts = [find_layout(sheet, [POINTS]) for sheet in read_sheets(Upload(file.name, stream.read()))]
    except FileNotFoundError:
        return False  # the bundle then says that it is missing
    except Refused:
        return True
    return any(layout and not layout.missing for layout in layouts)

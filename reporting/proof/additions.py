"""Whether a PDF is another one with signatures added, and nothing else.

pyHanko's own analysis starts from a signed revision that has a form; a sealed PDF has none.
"""

from typing import Any

from pyhanko.pdf_utils.generic import ArrayObject, DictionaryObject, IndirectObject, StreamObject

# What signing programs add or update, none of which paints a page.
_FREE_IN_CATALOGUE = {"/AcroForm", "/DSS", "/Extensions", "/Metadata", "/Perms", "/StructTreeRoot", "/Version"}
_FREE_IN_PAGE = {"/Annots", "/Tabs"}


def adds_only_signatures(sealed_root: DictionaryObject, signed_root: DictionaryObject) -> bool:
    if "/AcroForm" in signed_root and "/XFA" in signed_root["/AcroForm"]:
        return False
    seen: set[tuple[Any, Any]] = set()
    waiting = _children(sealed_root, signed_root, _FREE_IN_CATALOGUE)
    while waiting:
        before, after = waiting.pop()
        if isinstance(before, IndirectObject):
            pair = (before.idnum, getattr(after, "idnum", id(after)))
            if pair in seen:
                continue
            seen.add(pair)
        children = _compared(
            *(side.get_object() if isinstance(side, IndirectObject) else side for side in (before, after))
        )
        if children is None:
            return False
        waiting += children
    return True


def _compared(before: Any, after: Any) -> list[tuple[Any, Any]] | None:
    """The pairs that are left to compare, or `None` if these two already differ."""
    if isinstance(before, StreamObject) and before.encoded_data != getattr(after, "encoded_data", None):
        return None
    if isinstance(before, DictionaryObject) and isinstance(after, DictionaryObject):
        if before.get("/Type") != "/Page":
            return _children(before, after, set())
        marks = [
            [mark for mark in _annotations(page) if not _is_signature(mark.get_object())] for page in (before, after)
        ]
        return [*_children(before, after, _FREE_IN_PAGE), (ArrayObject(marks[0]), ArrayObject(marks[1]))]
    if isinstance(before, ArrayObject) and isinstance(after, ArrayObject):
        return (
            list(zip(list.__iter__(before), list.__iter__(after), strict=True)) if len(before) == len(after) else None
        )
    return [] if before == after else None


def _children(before: DictionaryObject, after: DictionaryObject, free: set[str]) -> list[tuple[Any, Any]]:
    return [(dict.get(before, key), dict.get(after, key)) for key in {*before, *after} - free]


def _annotations(page: DictionaryObject) -> list[Any]:
    return list(list.__iter__(page["/Annots"])) if "/Annots" in page else []


def _is_signature(mark: DictionaryObject) -> bool:
    field = mark if "/FT" in mark or "/Parent" not in mark else mark["/Parent"]
    return mark.get("/Subtype") == "/Widget" and field.get("/FT") == "/Sig" and "/V" in field

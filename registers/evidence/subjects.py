"""The value that a document or a finding is about, named by its table and one of its revisions."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from registers.ledger.models import Fact, fact_models


def subject_or_404(operator: str | None, table: str, pk: int | str) -> Fact:
    if table not in fact_models() or not (str(pk).isascii() and str(pk).isdigit() and len(str(pk)) < 19):
        raise Http404
    return get_object_or_404(fact_models()[table].objects.of(operator), pk=pk)


def name_subjects(rows: Iterable[Any]) -> None:
    """Gives each row its `subject`, or `None`, and that subject's `subject_kind`, with one query a table."""
    by_table = defaultdict(list)
    for row in rows:
        row.subject = None
        by_table[row.subject_table].append(row)
    for table, model in fact_models().items():
        if table in by_table:
            facts = model.objects.in_bulk([row.subject_id for row in by_table[table]])
            for row in by_table[table]:
                row.subject, row.subject_kind = facts.get(row.subject_id), model._meta.verbose_name

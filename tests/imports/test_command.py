import io

import pytest
from django.core.management import call_command

from registers.ledger.models import Entry
from registers.recording import rehearsal
from tariffs.results.years import stored_year
from tests.support.register import EXAMPLE, VAT, example_facts


def import_files(*arguments):
    out = io.StringIO()
    call_command("import_files", *map(str, arguments), stdout=out, stderr=out)
    return out.getvalue()


@pytest.mark.django_db
def test_the_example_imports_in_any_order_and_again_changes_nothing():
    files = sorted(EXAMPLE.glob("*.csv"), reverse=True)
    assert "Calore e ricavi: nuovi 272, invariati 0, modificati 0" in import_files(*files)
    with rehearsal(example_facts()) as outcome:
        assert set(outcome.counts()) == {"unchanged"}
    year = stored_year(VAT, 2025)
    assert year.summary.complete
    assert not year.updating
    entries = Entry.objects.count()
    assert "Nulla è cambiato." in import_files(*files)
    assert Entry.objects.count() == entries

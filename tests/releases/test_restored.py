"""What the product no longer uses still does, for a released caller, what it did."""

from types import SimpleNamespace

import pytest

from registers.access.models import Role
from registers.imports.oddities import Oddities
from registers.volumes.models import Volume
from reporting.api.operations import Call
from reporting.api.resources.imports import import_confirm
from tariffs.imports.gathering import gather
from tariffs.imports.models import StagedImport
from tariffs.market.forms import MarketValueForm
from tests.support.api import OWN, done, program, volumes_file
from tests.support.imports import HEADER, saved, text_file, workbook
from tests.support.register import VAT

pytestmark = pytest.mark.django_db


def test_a_batch_knows_the_codes_that_came_as_numbers():
    rows = [HEADER.strip().split(";"), *([17, "DOM", month, 1, 100] for month in ("2026-09", "2026-10"))]
    batch = gather([saved(workbook(volumi=rows)), text_file(f"{HEADER}18;DOM;2026-10;1;100\n")], VAT)
    assert batch.numeric_codes == {(VAT, "rete", "17"): "volumi.xlsx, foglio «volumi», riga 2, colonna «rete»"}
    batch.numeric_codes.clear()
    assert batch.numeric_codes == {}


def test_a_row_of_units_is_told_from_a_row_of_data():
    [layout] = gather([text_file(f"{HEADER}R1;DOM;2026-10;1;100\n")], VAT).layouts.values()
    assert Oddities(layout).repeats_units(["", "", "", "MWh", "€"])
    assert not Oddities(layout).repeats_units(["R1", "DOM", "2026-10", "1", "100"])


def test_the_market_form_holds_a_doubtful_value_until_it_is_checked():
    def outcome(value, **more):
        typed = {"first_month": "2026-11", "unit": "€/GJ", "source": "Prova", "value0": value, **more}
        form = MarketValueForm(typed, operator=None, series="CMEM")
        return form.is_valid(), form.doubtful

    assert outcome("0,4") == (False, True)
    assert outcome("0,4", checked="on") == outcome("12") == (True, False)


def test_confirming_an_import_gives_the_import(operator):
    manager = program(Role.MANAGER)
    sent = done(manager.upload(f"{OWN}/imports", files=volumes_file("2026-09")))
    call = Call(SimpleNamespace(user=manager.user), {"reason": "", "fingerprint": ""})
    staged = import_confirm(call, sent["id"], VAT)
    assert (type(staged), staged.status) == (StagedImport, StagedImport.Status.IMPORTED)
    assert Volume.objects.current(VAT).filter(month="2026-09-01").exists()

"""Running `verify` in the test's own process."""

import io

from django.core.management import call_command

from registers.ledger.position import Position
from reporting.verification.bundle import write_bundle
from tests.support.register import VAT


def verify(*arguments):
    output = io.StringIO()
    call_command("verify", *map(str, arguments), stdout=output)
    return output.getvalue()


def bundle_of(folder, year=2024, vat=VAT):
    path = folder / "fascicolo.zip"
    with path.open("wb") as stream:
        write_bundle(Position.at(vat), year, stream)
    return path

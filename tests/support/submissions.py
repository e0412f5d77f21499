"""Years that can be sealed."""

import json
from datetime import date
from decimal import Decimal

from registers.masterdata.models import OperatorProfile
from registers.volumes.models import Volume
from reporting.seals.queries import sealed_file
from reporting.submissions.sealing import seal
from tariffs.rules.models import DeclaredPrice
from tests.support.register import VAT, category, network, production, put, volume

DECEMBER = date(2024, 12, 1)
# CE = (3.6 × 27 / 0.81 × 1.22 / 1.10 + 10) × 0.97 = 138.798182, for 100 MWh.
CAP = Decimal("13879.82")


def complete_2024(vat=VAT, name="Calore di Prova S.r.l.", revenue="12000", power=80):
    """One network, in service for December alone, at a declared gas price."""
    put(
        OperatorProfile(operator_id=vat, name=name, power_mw=Decimal(power)),
        network(vat=vat, valid_from=DECEMBER),
        category(vat=vat),
        production(year=2023, vat=vat),
        DeclaredPrice(operator_id=vat, network="R1", month=DECEMBER, kind="gas", value=Decimal(27), source="Prova"),
        volume(revenue=revenue, month=DECEMBER, vat=vat),
    )
    return vat


def sealed(vat=VAT, year=2024, **options):
    return seal(vat, year, **{"author": "manager@example.org", "acknowledged": True, **options})


def correct_revenue(revenue, vat=VAT):
    stored = Volume.objects.current(vat).get(month=DECEMBER)
    put(stored.revised(revenue_eur=Decimal(revenue)), reason="Conguaglio")


def sealed_json(submission):
    return json.loads(sealed_file(submission, "json").read_bytes())

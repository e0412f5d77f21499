"""What a return or a bundle must not say."""

import csv
import zipfile

from reporting.seals.queries import sealed_file
from tests.support.imports import imported, text_file
from tests.support.submissions import complete_2024, sealed
from tests.support.verifying import bundle_of


def test_the_name_of_a_file_with_customers_data_stays_out_of_the_bundle(operator, tmp_path):
    imported(text_file("utenza;mese;calore_kwh\nU1;2026-01;600\n", "consumi Bianchini.csv"))
    with zipfile.ZipFile(bundle_of(tmp_path, 2026)) as bundle:
        everything = b"".join(map(bundle.read, bundle.namelist()))
    assert (b"Bianchini" in everything, b"dati-dei-clienti-" in everything) == (False, True)


def test_the_table_of_an_operator_out_of_scope_has_no_excess(db):
    submission = sealed(complete_2024(revenue="20000", power=20))
    total = next(csv.DictReader(sealed_file(submission, "csv").read_text("utf-8-sig").splitlines()))
    assert (total["ricavi_eur"], total["eccedenza_eur"]) == ("20000.00", "")

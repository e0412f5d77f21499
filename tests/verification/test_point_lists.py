"""A table of supply points stays out of a bundle, though format 1 did not mark it as private."""

import zipfile

from registers.documents.models import Attachment
from reporting.verification.checker.bundles import check_bundle
from tests.support.imports import HEADER, imported, text_file
from tests.support.verifying import bundle_of


def test_only_that_file_of_its_import_is_left_out(operator, monkeypatch, tmp_path):
    def unmarked(operator, upload):
        return Attachment(operator_id=operator, sha256=upload.sha256, name=upload.name, size=upload.size)

    monkeypatch.setattr(Attachment, "of_upload", unmarked)
    heat = text_file(f"{HEADER}R1;DOM;2026-01;10;1000\n")
    imported(heat, text_file("utenza;rete;categoria\nROSSI-7;R1;DOM\n", "utenze.csv"))
    with zipfile.ZipFile(path := bundle_of(tmp_path, 2026)) as bundle:
        assert f"documents/{heat.sha256}" in bundle.namelist()
        assert not any(b"ROSSI-7" in bundle.read(name) for name in bundle.namelist())
    assert check_bundle(path, [])[0] == []

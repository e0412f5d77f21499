import io
import subprocess
import sys
import zipfile

import pytest
from django.urls import reverse
from django.utils import timezone

from registers.ledger import chain
from registers.refusals import Refused
from reporting.nightly.watch import verify_and_report
from reporting.proof.models import TimeStamp
from reporting.proof.stamping import stamp_what_is_due
from reporting.returns.package import return_zip
from tests.support.database import without_triggers
from tests.support.programs import need
from tests.support.register import VAT
from tests.support.submissions import complete_2024, correct_revenue, sealed
from tests.support.verifying import bundle_of, verify


def test_a_seal_is_stamped_and_openssl_agrees(db, stamping, authority, tmp_path, django_capture_on_commit_callbacks):
    complete_2024()
    with django_capture_on_commit_callbacks(execute=True):
        submission = sealed()
    zipfile.ZipFile(io.BytesIO(return_zip(submission))).extractall(tmp_path)
    check = [need("openssl"), "ts", "-verify", "-data", "stamp.txt", "-in", "stamp.tst", "-token_in"]
    for command in ([*check, "-CAfile", authority.pem("root")], ["sha256sum", "--check", "--strict", "stamp.txt"]):
        assert b"OK" in subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout


def test_an_authority_that_is_down_delays_the_stamp_alone(
    db, stamping, login, settings, authority, django_capture_on_commit_callbacks
):
    complete_2024()
    stamping.down, client = True, login("auditor")
    with django_capture_on_commit_callbacks(execute=True):
        sealed()
    assert (stamping.requests, TimeStamp.objects.count()) == (1, 0)
    assert "In attesa del servizio" in client.get(reverse("closing", args=[VAT, 2024])).text
    stamping.down, settings.TRUST_ROOTS = False, str(authority.pem("other"))
    stamp_what_is_due()
    assert not TimeStamp.objects.exists()
    settings.TRUST_ROOTS = str(authority.pem("root"))
    stamp_what_is_due()
    stamp_what_is_due()
    assert (stamping.requests, TimeStamp.objects.get().signer.chain) == (3, "trusted")
    assert "Prova tsa" in client.get(reverse("closing", args=[VAT, 2024])).text


def test_nightly_heads_are_stamped_bundled_and_checked(db, stamping, tmp_path):
    sealed(complete_2024())
    correct_revenue("12001")
    heads = {chain.head(VAT), chain.head(None)}
    verify_and_report(timezone.now())
    stamp_what_is_due()
    assert {stamp.entry for stamp in TimeStamp.objects.all()} > heads == {chain.head(VAT), chain.head(None)}
    bundle = bundle_of(tmp_path)
    for arguments in ([], [bundle]):
        assert "Marche temporali: 3." in verify(*arguments)
        assert "non è stato controllato" in verify(*arguments)
    script = zipfile.ZipFile(bundle).extract("verify.py", tmp_path)
    assert subprocess.run([sys.executable, "-I", script, bundle], capture_output=True).returncode == 0

    with without_triggers() as cursor:
        cursor.execute("UPDATE reporting_timestamp SET statement = statement || ' ' WHERE operator_id IS NULL")
    for arguments in ([], [bundle_of(tmp_path)]):
        with pytest.raises(Refused, match="stamps/shared-"):
            verify(*arguments)

"""A register moves between an installation with the store and single sign-on, and one that lacks their libraries."""

import sys

from tests.support.installation import Installation
from tests.support.programs import ROOT

WITHOUT_EXTRAS = [
    sys.executable,
    "-c",
    f"import sys; sys.path.insert(0, {str(ROOT)!r});"
    "sys.modules.update(dict.fromkeys(['storages', 'boto3', 'botocore', 'jwt', 'oauthlib', 'requests', 'urllib3']));"
    "from mtlt_site.cli import main; main()",
]
SSO = {"MTLT_OIDC_ISSUER": "http://127.0.0.1:1", "MTLT_OIDC_CLIENT_ID": "a", "MTLT_OIDC_CLIENT_SECRET": "b"}
BIND = """
from registers.access.accounts import create_user
from registers.access.sso.identities import Person, bind
bind(create_user("anna@example.org", None, "regulator", author="prova"), Person("http://127.0.0.1:1", "a1", []))
"""
WHO = """
from registers.access.sso.identities import Person, account_of
print(account_of(Person("http://127.0.0.1:1", "a1", [])))
"""


def test_a_register_moves_to_an_installation_without_the_extras_and_back(installation, object_store, tmp_path):
    installation.env |= {**SSO, "MTLT_STORAGE_URL": object_store.url}
    assert "manca" in installation.refusal("verify")
    installation.run("move_documents", "--to", "store", "--remove")
    installation.run("shell", "-c", BIND)
    installation.run("backup", "prima.zip")

    plain = Installation(tmp_path / "plain", tmp_path, WITHOUT_EXTRAS)
    assert "Verifica riuscita" in plain.run("restore", "prima.zip").decode()
    plain.run("check")  # which loads every page's code
    plain.run("backup", "seconda.zip")
    for extra, variables in {"s3": {"MTLT_STORAGE_URL": object_store.url}, "sso": SSO}.items():
        assert f".[{extra}]" in Installation(tmp_path / "plain", tmp_path, WITHOUT_EXTRAS, **variables).refusal(
            "verify"
        )

    again = Installation(tmp_path / "again", tmp_path, **SSO, MTLT_STORAGE_URL=f"{object_store.url}-nuovo")
    assert "Verifica riuscita" in again.run("restore", "seconda.zip").decode()
    assert again.run("shell", "-v0", "-c", WHO).split() == [b"anna@example.org"]
    assert not (again.data_folder / "documents").exists()
    object_store.stop()
    assert "non è raggiungibile" in again.refusal("verify")

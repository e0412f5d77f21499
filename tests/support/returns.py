"""Returns as another installation would send them."""

import hashlib
import io
import json
import zipfile

from registers.files.store import Upload
from reporting.demo.returns import invented_return, invented_vat
from reporting.returns.receiving import receive_all
from reporting.returns.reports import outcomes_json

SENDER = invented_vat(0)


def sent(price=112, vat=SENDER, name="Calore Altrove", **options):
    return invented_return(vat, name, price, **options)


def received(upload):
    [line] = outcomes_json(list(receive_all([upload], author="regulator@example.org")))
    return line


def members_of(upload):
    with zipfile.ZipFile(upload.open()) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members, folder=""):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(folder + name, content)
    return Upload("comunicazione.zip", stream.getvalue())


def repacked(upload, ending, change):
    """With one member changed, and the list of hashes brought level. A JSON member is changed in place."""
    members = members_of(upload)
    manifest = json.loads(members.pop("return.json"))
    [name] = (name for name in members if name.endswith(ending))
    if callable(change):
        change(data := json.loads(members[name]))
        change = json.dumps(data).encode()
    members[name], manifest["files"][name] = change, hashlib.sha256(change).hexdigest()
    return zipped({**members, "return.json": json.dumps(manifest)})

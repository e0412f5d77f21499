"""A certificate authority of our own, made by certomancer, with a time-stamping service on loopback."""

import io
import ssl
import threading
from wsgiref.simple_server import WSGIRequestHandler, make_server

import pytest
from certomancer.integrations.animator import Animator, AnimatorArchStore
from certomancer.registry import ArchLabel, CertLabel, CertomancerConfig
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from reporting.proof.trust import finished

SIGNER = "Firmatario di Prova"
_VALID = {"valid-from": "2020-01-01T00:00:00+0000", "valid-to": "2090-01-01T00:00:00+0000"}


def _certificate(issuer, *uses, extra=(), validity=_VALID):
    extensions = [{"id": "key_usage", "critical": True, "smart-value": {"schema": "key-usage", "params": list(uses)}}]
    return {"issuer": issuer, "validity": validity, "extensions": [*extensions, *extra]}


def _root(name):
    is_authority = {"id": "basic_constraints", "critical": True, "value": {"ca": True}}
    return _certificate(name, "key_cert_sign", "crl_sign", extra=[is_authority])


class Authority:
    def __init__(self, folder):
        self.folder = folder
        person = ("digital_signature", "non_repudiation")
        stamping = {"id": "extended_key_usage", "critical": True, "value": ["time_stamping"]}
        certificates = {
            "root": _root("root"),
            "other": _root("other"),
            "signer": _certificate("root", *person),
            "second": _certificate("root", *person),
            "expired": _certificate("root", *person, validity={**_VALID, "valid-to": "2021-01-01T00:00:00+0000"}),
            "tsa": _certificate("root", "digital_signature", extra=[stamping]),
        }
        entities = {name: {"common-name": f"Prova {name}"} for name in certificates}
        entities["signer"] = {"common-name": SIGNER, "serial-number": "TINIT-PROVA"}
        for name in certificates:
            key = ec.generate_private_key(ec.SECP256R1())
            form = (serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
            self.key(name).write_bytes(key.private_bytes(*form))
        services = {"time-stamping": {"tsa": {"signing-cert": "tsa", "signing-key": "tsa"}}}
        config = {
            "keysets": {"keys": {"keys": {name: {"path": f"{name}.key"} for name in certificates}}},
            "pki-architectures": {
                "prova": {"keyset": "keys", "entities": entities, "certs": certificates, "services": services}
            },
        }
        self.config = CertomancerConfig(config, str(folder), external_url_prefix="http://127.0.0.1")
        for name in certificates:
            der = self.config.get_pki_arch(ArchLabel("prova")).get_cert(CertLabel(name)).dump()
            self.pem(name).write_text(ssl.DER_cert_to_PEM_cert(der))

    def pem(self, name):
        return self.folder / f"{name}.pem"

    def key(self, name):
        return self.folder / f"{name}.key"

    def signer(self, name):
        return signers.SimpleSigner.load(self.key(name), self.pem(name))

    def pades(self, pdf, name="signer", box=None, edit=None):
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        if edit:
            edit(writer)
        details = signers.PdfSignatureMetadata(field_name=name, subfilter=fields.SigSeedSubFilter.PADES)
        place = fields.SigFieldSpec(name, box=box)
        return finished(signers.async_sign_pdf(writer, details, self.signer(name), new_field_spec=place)).getvalue()

    def p7m(self, content, name="signer"):
        return finished(self.signer(name).async_sign_general_data(content, "sha256", detached=False)).dump()


class _Quiet(WSGIRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("pki"))


@pytest.fixture
def stamping(authority, settings):
    """The installation uses the service. `stamping.down = True` makes it answer 503."""
    animator = Animator(AnimatorArchStore(authority.config.pki_archs), with_web_ui=False)

    def application(environ, start_response):
        server.requests += 1
        if not server.down:
            return animator(environ, start_response)
        start_response("503 Service Unavailable", [])
        return []

    with make_server("127.0.0.1", 0, application, handler_class=_Quiet) as server:
        server.down, server.requests = False, 0
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings.TSA_URL = f"http://127.0.0.1:{server.server_port}/prova/tsa/tsa"
        yield server
        server.shutdown()

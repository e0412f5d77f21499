"""The data folder, the store of documents, the secret key and the database."""

import os
import re
from typing import Any
from urllib.parse import unquote

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from mtlt_site import folders, secret_key
from mtlt_site.embedded.server import EmbeddedServer
from mtlt_site.settings.extras import require_extra

DATA_DIR = folders.data_folder()
DOCUMENTS_DIR = DATA_DIR / "documents"
SECRET_KEY = secret_key.current(DATA_DIR)
SECRET_KEY_FALLBACKS = secret_key.former(DATA_DIR)

# Not urlsplit: secret keys often hold a slash, and get pasted as they are.
_STORE_URL = re.compile(
    r"(?P<scheme>https?)://(?P<key>[^:/]+):(?P<secret>.+)@(?P<host>([a-zA-Z0-9][a-zA-Z0-9.-]*|\[[0-9a-f:]+\])(:\d{1,5})?)"
    r"/(?P<bucket>[\w.-]+)(?P<prefix>(/[\w-][\w.-]*)*)/?(\?region=(?P<region>[a-zA-Z0-9-]+))?",
    re.ASCII,
)


def store_address(url: str) -> dict[str, str]:
    """As django-storages names its options."""
    if not (parts := _STORE_URL.fullmatch(url.strip())):
        raise ImproperlyConfigured(
            "MTLT_STORAGE_URL deve avere la forma https://chiave:segreto@server/bucket, "
            "seguita se servono da /cartella e da ?region=regione."
        )
    require_extra("MTLT_STORAGE_URL", "s3", "storages", "boto3")
    return {
        "endpoint_url": f"{parts['scheme']}://{parts['host']}",
        "access_key": unquote(parts["key"]),
        "secret_key": unquote(parts["secret"]),
        "bucket_name": parts["bucket"],
        "location": parts["prefix"].strip("/"),
        "region_name": parts["region"] or "us-east-1",
    }


STORAGE = store_address(os.environ["MTLT_STORAGE_URL"]) if os.environ.get("MTLT_STORAGE_URL") else {}
COPIES_DIR = DATA_DIR / "copies"  # of the store's files, for what needs a path: it can be deleted at any time
if STORAGE and os.environ.get("DATABASE_URL") and not SECRET_KEY:
    raise ImproperlyConfigured(
        "Con MTLT_STORAGE_URL e DATABASE_URL indica anche MTLT_SECRET_KEY, uguale su ogni macchina: "
        "altrimenti ognuna ne genererebbe una sua. Puoi crearla con: openssl rand -hex 32"
    )


def _named_server(url: str) -> dict[str, Any]:
    try:
        database: dict[str, Any] = dict(dj_database_url.parse(url))
    except ValueError:
        database = {}
    if database.get("ENGINE") != "django.db.backends.postgresql" or not database["NAME"]:
        raise ImproperlyConfigured("DATABASE_URL deve avere la forma postgres://utente:password@server:porta/nome.")
    database["OPTIONS"] = {"connect_timeout": 10, **database.get("OPTIONS", {})}
    return database


EMBEDDED_SERVER = None if os.environ.get("DATABASE_URL") else EmbeddedServer(DATA_DIR)
DATABASES = {
    "default": {
        **(EMBEDDED_SERVER.connection_settings() if EMBEDDED_SERVER else _named_server(os.environ["DATABASE_URL"])),
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Set only where the owner's commands run: the restricted role that the application itself logs in with.
APPLICATION_ROLE = os.environ.get("MTLT_APPLICATION_ROLE", "")
APPLICATION_PASSWORD = os.environ.get("MTLT_APPLICATION_PASSWORD", "")

"""The data folder, the secret key and the database."""

import os
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from mtlt_site import folders, secret_key
from mtlt_site.embedded.server import EmbeddedServer

DATA_DIR = folders.data_folder()
DOCUMENTS_DIR = DATA_DIR / "documents"
SECRET_KEY = secret_key.current(DATA_DIR)
SECRET_KEY_FALLBACKS = secret_key.former(DATA_DIR)


def _named_server(url: str) -> dict[str, Any]:
    try:
        database: dict[str, Any] = dict(dj_database_url.parse(url))
    except ValueError:
        database = {}
    if database.get("ENGINE") != "django.db.backends.postgresql" or not database["NAME"]:
        raise ImproperlyConfigured("DATABASE_URL deve avere la forma postgres://utente:password@server:porta/nome.")
    # Compiling a query just in time costs more than any of ours takes to run.
    database["OPTIONS"] = {"connect_timeout": 10, "options": "-c jit=off", **database.get("OPTIONS", {})}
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

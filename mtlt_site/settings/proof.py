"""The time-stamping authority, and the roots that certificates are checked against."""

import os
import warnings

from django.core.exceptions import ImproperlyConfigured

TSA_URL = os.environ.get("MTLT_TSA_URL", "")
if TSA_URL and not TSA_URL.startswith(("http://", "https://")):
    raise ImproperlyConfigured("MTLT_TSA_URL deve avere la forma https://utente:password@server/percorso.")
TRUST_ROOTS = os.environ.get("MTLT_TRUST_ROOTS", "")

warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")  # on import, and of no use to our users

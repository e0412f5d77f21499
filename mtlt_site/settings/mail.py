"""Outgoing e-mail, which is optional: without `MTLT_EMAIL_HOST` none is sent."""

import os

from django.core.exceptions import ImproperlyConfigured

_USUAL_PORTS = {"starttls": "587", "tls": "465", "none": "25"}
_security = os.environ.get("MTLT_EMAIL_SECURITY") or "starttls"
if _security not in _USUAL_PORTS:
    raise ImproperlyConfigured("MTLT_EMAIL_SECURITY deve essere starttls, tls oppure none.")
_port = os.environ.get("MTLT_EMAIL_PORT") or _USUAL_PORTS[_security]
if not _port.isdecimal():
    raise ImproperlyConfigured("MTLT_EMAIL_PORT deve essere un numero.")

EMAIL_HOST = os.environ.get("MTLT_EMAIL_HOST", "")
MAIL_CONFIGURED = bool(EMAIL_HOST)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if MAIL_CONFIGURED else 'dummy'}.EmailBackend"
EMAIL_PORT = int(_port)
EMAIL_HOST_USER = os.environ.get("MTLT_EMAIL_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("MTLT_EMAIL_PASSWORD", "")
EMAIL_USE_TLS = _security == "starttls"
EMAIL_USE_SSL = _security == "tls"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("MTLT_EMAIL_FROM") or EMAIL_HOST_USER or "mtlt@localhost"

"""The public address, TLS, the content security policy and the size of requests."""

import os
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

# For links that leave the browser, as in e-mails. If the variable is unset, `serve` puts its own address here.
SITE_URL = os.environ.get("MTLT_SITE_URL", "").rstrip("/") or "http://127.0.0.1:8000"
try:
    _site = urlsplit(SITE_URL)
except ValueError:
    _site = urlsplit("")
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise ImproperlyConfigured("MTLT_SITE_URL deve avere la forma https://registro.example.org, senza percorso.")

ALLOWED_HOSTS = [_site.hostname, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if os.environ.get("MTLT_SITE_URL") else []

# The server speaks no TLS itself, so an https address means that a proxy stands in front of it.
BEHIND_TLS_PROXY = _site.scheme == "https"
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = BEHIND_TLS_PROXY
SECURE_SSL_HOST = _site.netloc
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if BEHIND_TLS_PROXY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_TLS_PROXY

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "font-src": ["'self'"],
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

MAX_REQUEST_BYTES = 2 * 1024**3 + 64 * 1024**2  # the largest invoice archive, and room for the form around it
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024**2  # a request's fields or JSON, files aside
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a grid sends several for each cell
DATA_UPLOAD_MAX_NUMBER_FILES = 500  # each holds a file descriptor; more invoices than that come as a zip

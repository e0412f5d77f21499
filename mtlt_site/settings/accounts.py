"""Login and accounts: see docs/running/security.md."""

import os
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from mtlt_site.settings.extras import require_extra

ACCOUNT_APPS = ["allauth", "allauth.account", "allauth.mfa", "django.contrib.admin.apps.SimpleAdminConfig"]
ACCOUNT_MIDDLEWARE = [
    "allauth.account.middleware.AccountMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "registers.access.two_factor.TwoFactorMiddleware",
]
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "registers.access.passwords.LengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "landing"
PASSWORD_RESET_TIMEOUT = 24 * 3600
SESSION_COOKIE_AGE = 12 * 3600

ACCOUNT_ADAPTER = "registers.access.adapters.AccountAdapter"
ACCOUNT_FORMS = {
    "login": "registers.access.forms.LoginForm",
    "change_password": "registers.access.forms.ChangePasswordForm",
    "reset_password": "registers.access.forms.ForgottenPasswordForm",
    "reset_password_from_key": "registers.access.forms.ResetPasswordForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_SESSION_REMEMBER = False
# A whole office may share one IP address, so the tight limit is the one by account.
ACCOUNT_RATE_LIMITS = {
    "login": "120/m/ip",
    "login_failed": "30/m/ip,5/5m/key",
    "reset_password": "20/m/ip,5/h/key",
}

MFA_ADAPTER = "registers.access.adapters.TwoFactorAdapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Registro MTL-T"
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = True  # there is no sign-up


def provider_settings(issuer: str, client_id: str, secret: str) -> tuple[str, str, str]:
    """Single sign-on is off while all three are empty."""
    issuer = issuer.removesuffix("/.well-known/openid-configuration").rstrip("/")
    if issuer or client_id or secret:
        if not (issuer and client_id and secret):
            raise ImproperlyConfigured("MTLT_OIDC_ISSUER, MTLT_OIDC_CLIENT_ID e MTLT_OIDC_CLIENT_SECRET vanno insieme.")
        try:
            parts = urlsplit(issuer)
        except ValueError:
            parts = urlsplit("")
        local = parts.scheme == "http" and parts.hostname in ("localhost", "127.0.0.1", "::1")
        if not (local or (parts.scheme == "https" and parts.hostname)) or parts.query:
            raise ImproperlyConfigured("MTLT_OIDC_ISSUER deve avere la forma https://accesso.example.org/percorso.")
        require_extra("MTLT_OIDC_ISSUER", "sso", "jwt", "requests")
    return issuer, client_id, secret


OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET = provider_settings(
    os.environ.get("MTLT_OIDC_ISSUER", "").strip(),
    os.environ.get("MTLT_OIDC_CLIENT_ID", "").strip(),
    os.environ.get("MTLT_OIDC_CLIENT_SECRET", "").strip(),
)

# In PostgreSQL, so that every process counts the same attempts, with or without Redis.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "registers_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

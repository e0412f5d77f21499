"""Apps, templates and languages."""

from mtlt_site import folders
from mtlt_site.settings.accounts import ACCOUNT_APPS, ACCOUNT_MIDDLEWARE
from mtlt_site.settings.api import API_APPS

ASSETS_DIR = folders.ASSETS

DEBUG = False

INSTALLED_APPS = [
    "mtlt_site",
    "reporting",
    "tariffs",
    "registers",
    *ACCOUNT_APPS,
    *API_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
]
MIDDLEWARE = [
    "mtlt_site.serving.health.HealthMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "mtlt_site.serving.logs.AccessLogMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "registers.pages.language.LanguageMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    *ACCOUNT_MIDDLEWARE,
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "registers.pages.refusal.RefusalMiddleware",
]
ROOT_URLCONF = "mtlt_site.urls"
TEMPLATES = [
    {
        "BACKEND": "registers.pages.rendering.Templates",
        "NAME": "django",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "mtlt_site.navigation.navigation",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "registers.templatetags.figures"],
        },
    }
]
FORM_RENDERER = "registers.pages.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "it"
LANGUAGES = [("it", "Italiano"), ("en", "English")]
LOCALE_PATHS = [ASSETS_DIR / "locale"]
TIME_ZONE = "Europe/Rome"
USE_TZ = True

"""Apps, database, templates and languages."""

import os
from pathlib import Path

import dj_database_url

from mtlt_site.settings.accounts import ACCOUNT_APPS, ACCOUNT_MIDDLEWARE
from mtlt_site.settings.api import API_APPS

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries templates, static files and translations inside the package; a checkout keeps them beside it.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
DATA_DIR = Path(os.environ.get("MTLT_DATA_DIR", "data")).resolve()
DOCUMENTS_DIR = DATA_DIR / "documents"

DEBUG = False
SECRET_KEY = os.environ.get("MTLT_SECRET_KEY", "")
ALLOWED_HOSTS = ["localhost", "127.0.0.1"]
DATABASES = {"default": dj_database_url.config()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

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
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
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
        "BACKEND": "django.template.backends.django.DjangoTemplates",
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

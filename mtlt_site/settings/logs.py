"""Everything is logged to standard error, through the formatter that leaves personal data out."""

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "anonymous": {
            "class": "mtlt_site.serving.logs.AnonymousFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "anonymous"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "reporting.nightly": {"level": "INFO"},
    },
}

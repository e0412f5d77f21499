"""The product's settings, on a throw-away data folder."""

import os
import tempfile

os.environ["MTLT_DATA_DIR"] = tempfile.mkdtemp(prefix="mtlt-test-")
os.environ["MTLT_SECRET_KEY"] = "only-for-tests-" * 4
os.environ.pop("CELERY_BROKER_URL", None)

from mtlt_site.settings import *  # noqa: F403

DATABASES["default"]["TEST"] = {"NAME": f"mtlt_test_{os.getpid()}"}  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

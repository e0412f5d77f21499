"""The product's settings, on a throw-away data folder."""

import atexit
import os
import shutil
import tempfile

for variable in [name for name in os.environ if name.startswith("MTLT_") or name == "CELERY_BROKER_URL"]:
    del os.environ[variable]
os.environ["MTLT_DATA_DIR"] = tempfile.mkdtemp(prefix="mtlt-test-")
os.environ["MTLT_SECRET_KEY"] = "only-for-tests-" * 4
atexit.register(shutil.rmtree, os.environ["MTLT_DATA_DIR"], ignore_errors=True)

from mtlt_site.settings import *  # noqa: E402, F403

DATABASES["default"] |= {"TEST": {"NAME": f"mtlt_test_{os.getpid()}"}, "CONN_MAX_AGE": 0}  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

import gc
import os
from contextlib import nullcontext

import pytest
from django.conf import settings as site
from hypothesis import HealthCheck, settings

from mtlt_site.embedded.server import EmbeddedServer

pytest_plugins = [
    "tests.support.programs",
    "tests.support.database",
    "tests.support.register",
    "tests.support.browser",
    "tests.support.pki",
    "tests.support.object_store",
    "tests.support.sso",
    "tests.support.worker",
    "tests.support.installation",
]
# They install packages and take minutes, so they run only when named: ./run test tests/deployment
collect_ignore = ["deployment"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings):
    """Without DATABASE_URL, an embedded server for as long as the tests last."""
    with EmbeddedServer(site.DATA_DIR, fsync="off").in_use() if site.EMBEDDED_SERVER else nullcontext():
        yield


def pytest_collection_finish():
    """As `mtlt` does: the collector need not go through everything imported, again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be skipped."""
    report = yield
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report

import pytest


@pytest.fixture
def unthrottled(settings):
    """For tests that make a thousand requests."""
    settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.dummy.DummyCache"}}

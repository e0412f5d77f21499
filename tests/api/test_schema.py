from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema

from reporting.api.schema import openapi


def test_the_schema_is_valid_and_made_without_a_warning():
    GENERATOR_STATS.reset()
    schema = openapi()
    validate_schema(schema)
    assert not GENERATOR_STATS
    assert "/api/v1/operators/{vat}/volumes" in schema["paths"]

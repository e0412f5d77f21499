"""The schema is valid, the answers keep to it, and nothing that it suggests breaks the server."""

import os

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.db import transaction
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from reporting.api.schema import openapi
from tests.support.api import OPERATIONS, QUERIES, FullRegister, one_connection

# Cases for each operation. Preparing them is slow, so without the variable only every sixth operation gets any.
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 0))
FUZZED = list(OPERATIONS)[:: 1 if EXAMPLES else 6]
CHECKS = [not_a_server_error, status_code_conformance, response_schema_conformance]


def test_the_schema_is_valid_and_made_without_a_warning():
    GENERATOR_STATS.reset()
    schema = openapi()
    validate_schema(schema)
    assert not GENERATOR_STATS
    assert sum(map(len, schema["paths"].values())) == len(OPERATIONS)


def exercise(name, operation, register):
    declared = OPERATIONS[name]
    real = {key: value for key, value in register.arguments(declared).items() if f"{{{key}}}" in operation.path}
    bearer = {"Authorization": f"Bearer {register.caller(declared).secret}"}

    def send(case):
        with one_connection(), transaction.atomic():
            answer = case.call_and_validate(headers=bearer, checks=CHECKS)
            transaction.set_rollback(True)
        return answer

    if declared.method == "GET":
        answer = send(operation.Case(path_parameters=real, query=QUERIES.get(name)))
        assert answer.status_code == 200, (name, answer.content)
        assert not declared.paged or answer.json()["count"] or name in ("invoice_flags", "log_effect", "access_log"), (
            name
        )

    def fuzz(case, stray):
        if stray < 4:  # most cases go to rows that exist, where they get further than a 404
            case.path_parameters = real
        send(case)

    if name in FUZZED:
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode])
        settings(max_examples=EXAMPLES or 3, phases=[Phase.generate])(given(cases, st.integers(0, 4))(fuzz))()


@pytest.mark.long
def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(db, unthrottled):
    register, schema = FullRegister(), schemathesis.openapi.from_dict(openapi())
    schema.app = WSGIHandler()
    for name in OPERATIONS:
        exercise(name, schema.find_operation_by_id(name), register)

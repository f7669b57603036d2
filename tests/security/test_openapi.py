"""schemathesis against the OpenAPI document. SICLI_TEST_EXAMPLES makes it a longer hunt."""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = int(os.environ.get("SICLI_TEST_EXAMPLES", "4"))
SHARES = 2


@pytest.mark.parametrize("share", range(SHARES))
def test_no_request_gets_a_500_or_an_answer_that_the_document_does_not_describe(office, holdings, share):
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", office.app)
    schema.validate()
    schema.config.generation.update(with_security_parameters=False)  # the test brings real tokens
    bearers = [{"Authorization": f"Bearer {office.token(who)}"} for who in (office.supplier, "admin")]
    real = holdings.ids | {"supply": holdings.ids["code"], "supplier": office.supplier, "position": 1}
    del real["user_id"]  # or the supplier's own account would be changed under the test
    answered = set()

    for operation in [found.ok() for found in schema.get_all_operations()][share::SHARES]:
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in modes_for(operation)])

        @settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
        @given(cases, st.booleans())
        def check(case, invented):
            for parameters in () if invented else (case.path_parameters, case.query):
                parameters.update({name: real[name] for name in parameters.keys() & real.keys()})
            for bearer in bearers:
                response = case.call_and_validate(headers=bearer, checks=CHECKS)
                answered.add(response.status_code)
                if response.status_code != 403:
                    break

        check()

    assert {200, 404, 422} <= answered
    assert [office.anonymous_api().get("/me", headers=bearer).status_code for bearer in bearers] == [200, 200]


def modes_for(operation):
    """Only an operation with a query or a body can be called wrongly."""
    return list(GenerationMode) if operation.query or operation.body else [GenerationMode.POSITIVE]

"""The API against its own schema, on requests that Schemathesis makes up."""

import io

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.db import connection, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings, strategies
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.accounts.walk import fill

EXAMPLES = 6
QUIET = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def schema(db):
    written = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", "--format", "openapi-json", stdout=written)
    return schemathesis.openapi.from_file(written.getvalue())


def test_no_request_gives_a_server_error_or_a_reply_that_breaks_the_schema(day, schema, subtests, monkeypatch):
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)  # it holds the test's transaction
    fill(day)
    application, answered = WSGIHandler(), set()

    def first(route):
        return next((each["id"] for each in day.manager(200, "get", f"{route}/")["results"]), None)

    real = {name: first(f"{name}s") for name in ("project", "sample", "location")} | {"item": first("equipment")}

    def try_out(case):
        with transaction.atomic():
            # Its client for WSGI asks for gzip, but does not unpack it.
            reply = case.call(app=application, headers=day.manager.headers | {"Accept-Encoding": "identity"})
            transaction.set_rollback(True)
        case.validate_response(reply, checks=CHECKS)
        if reply.status_code < 300:
            answered.add(case.operation.label)

    def fuzz(operation):
        stored = first(operation.path.split("/")[3]) if "{id}" in operation.path else None
        modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

        @seed(17025)
        @settings(max_examples=EXAMPLES, phases=[Phase.generate], **QUIET)
        @given(strategies.one_of(modes))
        def run(case):
            # A made-up id gets no further than a 404.
            if stored:
                case.path_parameters["id"] = stored
            if isinstance(case.body, dict):
                case.body |= {name: pk for name, pk in real.items() if name in case.body}
            try_out(case)

        run()

    operations = [result.ok() for result in schema.get_all_operations()]
    for operation in operations:
        with subtests.test(operation.label):
            fuzz(operation)
    assert len(answered) > len(operations) / 2

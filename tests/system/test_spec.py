"""The spec is valid, and describes every answer."""

import importlib
import json
import re
import subprocess
from pathlib import Path

import requests
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate


def test_the_spec_is_valid_openapi():
    validate(json.loads(Path("openapi/openapi.json").read_text()))


def test_schemathesis_finds_no_5xx_and_no_undescribed_answer(start_service, tmp_path):
    # At the default limits, a busy machine could pass the deadline on the largest map.
    service = start_service(RELAY_POWER_MAX_USER_POINTS="50000", RELAY_POWER_COMPUTE_TIMEOUT="5m")
    # Its other checks would count the tolerant readings, and rules between fields, as faults.
    conformance = ["status_code", "content_type", "response_headers", "response_schema"]
    checks = ",".join(["not_a_server_error", *(f"{name}_conformance" for name in conformance)])
    command = ["schemathesis", "run", f"{service}/openapi.json", f"--checks={checks}", "--seed=1"]
    options = ["--max-examples=40", "--suppress-health-check=all", "--generation-database=none"]
    subprocess.run(command + options, cwd=tmp_path, check=True, timeout=600)


EXAMPLES = {
    "batch": "allocate/batch",
    "evaluate": "evaluate",
    "simulate": "simulate",
    "place": "place",
    "assign": "assign",
    "cover": "cover",
}


def body_schema(spec, route):
    body = spec["paths"][f"/v1/{route}"]["post"]["requestBody"]
    return body["content"]["application/json"]["schema"]


def test_every_example_and_case_is_valid_under_the_spec(cases):
    spec = json.loads(Path("openapi/openapi.json").read_text())
    files = Path("examples/requests").glob("*.json")
    bodies = [(EXAMPLES.get(f.stem, "allocate"), json.loads(f.read_text())) for f in files]
    grants = json.loads(Path("tests/cases/grants.json").read_text())
    bodies += [("allocate", case["request"]) for case in cases + grants]
    bodies += [("allocate", {"pr": 1, "users": {"min_rate": [1, None]}})]
    nulls = {"id": None, "weight": None, "rician_k": {"rd": None}}
    bodies += [("allocate", {"pr": 1, "pr_dbm": None, "relay": None, "users": [nulls]})]
    bodies += [("allocate", {"pr": 1, "users": nulls})]
    degrees = json.loads(Path("tests/cases/degrees.json").read_text())
    bodies += [("allocate", case["request"]) for case in degrees]
    for route, body in bodies:
        schema = {**body_schema(spec, route), "components": spec["components"]}
        Draft202012Validator(schema).validate(body)


def test_the_spec_has_each_error_of_the_proxy():
    spec = json.loads(Path("openapi/openapi.json").read_text())
    statuses = set(re.findall(r"http-error status (\d+)", Path("docker/haproxy.cfg").read_text()))
    assert {"502", "504"} <= statuses
    for path in spec["paths"].values():
        assert "post" not in path or statuses <= path["post"]["responses"].keys()


def test_a_generated_client_calls_every_route(service, tmp_path, monkeypatch):
    spec = json.loads(Path("openapi/openapi.json").read_text())
    command = ["openapi-python-client", "generate", "--path=openapi/openapi.json", "--meta=none"]
    subprocess.run([*command, "--fail-on-warning", f"--output-path={tmp_path}/made"], check=True)
    monkeypatch.syspath_prepend(tmp_path)
    made, models = (importlib.import_module(name) for name in ["made", "made.models"])
    assert [name for name in models.__all__ if "Type" in name] == []

    cell = json.loads(Path("examples/requests/measured.json").read_text())
    cell["if_infeasible"] = "drop"
    plain = {name: value for name, value in cell.items() if name != "if_infeasible"}
    for route, body in {
        "allocate": cell,
        "allocate/batch": {
            "requests": [cell, json.loads(Path("examples/requests/grants.json").read_text())]
        },
        "compare": plain,
        "evaluate": {**cell, "power": [50, 50, 50, 0]},
        "simulate": {**cell, "draws": 10},
        "place": json.loads(Path("examples/requests/place.json").read_text()),
        "assign": json.loads(Path("examples/requests/assign.json").read_text()),
        "cover": json.loads(Path("examples/requests/cover.json").read_text()),
    }.items():
        operation = spec["paths"][f"/v1/{route}"]["post"]
        call = importlib.import_module(
            f"made.api.{operation['tags'][0].lower()}.{operation['operationId']}"
        )
        model = getattr(models, body_schema(spec, route)["$ref"].rsplit("/")[-1])
        got = call.sync(client=made.Client(service), body=model.from_dict(body)).to_dict()
        want = requests.post(f"{service}/v1/{route}", json=body, timeout=10).json()
        for answer in (got, want) if route == "compare" else ():
            for result in answer["results"]:
                del result["solve_seconds"]
        assert got == want, route
        assert "status" not in got or isinstance(got["status"], list), got

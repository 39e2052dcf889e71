"""The spec is valid, and describes every answer."""

import json
import subprocess
from pathlib import Path

from openapi_spec_validator import validate


def test_the_spec_is_valid_openapi():
    validate(json.loads(Path("openapi/openapi.json").read_text()))


def test_schemathesis_finds_no_5xx_and_no_undescribed_answer(service, tmp_path):
    # Its other checks would count the tolerant readings, and rules between fields, as faults.
    conformance = ["status_code", "content_type", "response_headers", "response_schema"]
    checks = ",".join(["not_a_server_error", *(f"{name}_conformance" for name in conformance)])
    command = ["schemathesis", "run", f"{service}/openapi.json", f"--checks={checks}", "--seed=1"]
    options = ["--max-examples=40", "--suppress-health-check=all", "--generation-database=none"]
    subprocess.run(command + options, cwd=tmp_path, check=True, timeout=600)

"""What can be checked of the image without Docker."""

import re
from pathlib import Path

import yaml


def test_the_context_names_each_file_that_the_image_copies():
    # Docker's classic builder does not look into an excluded folder for a wildcard's matches.
    lines = [line.split() for line in Path("Dockerfile").read_text().splitlines()]
    copies = [line[1:-1] for line in lines if line[:1] == ["COPY"] and "--from" not in line[1]]
    ignore = Path(".dockerignore").read_text().splitlines()
    assert {source for sources in copies for source in sources} == {
        line[1:] for line in ignore if line.startswith("!")
    }


def test_nothing_that_is_shipped_is_open_to_strangers():
    assert not re.search("NO_AUTH|no-auth", Path("Dockerfile").read_text())

    services = yaml.safe_load(Path("docker/compose.yaml").read_text())["services"]
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert len(ports) == 3 and all(port.startswith("127.0.0.1:") for port in ports)
    # A variable with no value is passed on where it is set.
    for name in ["relay-power", "load"]:
        assert services[name]["environment"]["RELAY_POWER_API_KEYS"] is None
    grafana = services["grafana"]["environment"]
    assert grafana["GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION"] == "true"
    assert grafana["GF_AUTH_DISABLE_LOGIN_FORM"] == "true"
    assert grafana["GF_AUTH_BASIC_ENABLED"] == "false"

    deployment = next(yaml.safe_load_all(Path("docker/kubernetes.yaml").read_text()))
    (container,) = deployment["spec"]["template"]["spec"]["containers"]
    variables = {variable["name"]: variable for variable in container["env"]}
    assert "RELAY_POWER_NO_AUTH" not in variables
    assert variables["RELAY_POWER_API_KEYS"]["valueFrom"]["secretKeyRef"].keys() == {"name", "key"}

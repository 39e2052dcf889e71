"""A real HAProxy with the shipped file, and the Kubernetes manifest."""

import json
import re
import socket
import threading
import time
from http.client import HTTPConnection
from pathlib import Path

import pytest
import requests
import yaml

CELL = json.loads((Path(__file__).parents[2] / "examples/requests/three-users.json").read_text())


@pytest.fixture
def dying_replica():
    """It passes its checks, and closes on each POST. Yields its URL and the POSTs that it got."""
    posts = []

    def serve(server):
        while True:
            try:
                connection, _ = server.accept()
            except OSError:
                return
            with connection:
                if connection.recv(1 << 17).startswith(b"GET"):
                    connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")
                else:
                    posts.append(1)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, args=[server], daemon=True).start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}", posts


@pytest.mark.parametrize("users", [16, 1000])
def test_a_request_whose_replica_dies_goes_to_another(service, dying_replica, start_proxy, users):
    proxy = start_proxy(dying_replica[0], service)
    request = {**CELL, "users": [{"d_sr": 0.1234567890123456, "d_sd": 1.234567890123456}] * users}
    for _ in range(10):
        assert requests.post(f"{proxy}/v1/allocate", json=request, timeout=10).status_code == 200
    assert dying_replica[1]


def test_the_proxys_errors_are_problem_documents(dying_replica, start_proxy):
    for replicas, status in [([], 503), ([dying_replica[0]], 502)]:
        answer = requests.post(f"{start_proxy(*replicas)}/v1/allocate", json=CELL, timeout=20)
        assert answer.headers["Content-Type"] == "application/problem+json"
        assert answer.headers["Retry-After"] == "1"
        assert answer.json()["type"] == "urn:relay-power:overloaded"
        assert answer.json()["status"] == answer.status_code == status


def test_headers_that_the_proxy_cannot_parse_get_its_own_page(service, start_proxy):
    host, port = start_proxy(service).removeprefix("http://").split(":")
    with socket.create_connection((host, int(port)), timeout=20) as connection:
        connection.sendall(b"not HTTP\r\n\r\n")
        answer = connection.makefile("rb").read().lower()
    assert answer.startswith(b"http/1.1 400")
    assert b"text/html" in answer


def test_work_stops_when_its_client_leaves(start_service, start_proxy):
    service = start_service(RELAY_POWER_MAX_USER_DRAWS="100000000000")
    with pytest.raises(requests.ReadTimeout):
        requests.post(
            f"{start_proxy(service)}/v1/simulate", json={**CELL, "draws": 1e10}, timeout=1
        )
    for _ in range(600):
        metrics = requests.get(f"{service}/metrics", timeout=10).text
        if ended := re.findall(r'route="/v1/simulate",status="(\d+)"} [1-9]', metrics):
            break
        time.sleep(0.1)
    assert ended == ["499"]


def test_an_idle_connection_outlives_the_request_timeout(service, start_proxy):
    connection = HTTPConnection(start_proxy(service).removeprefix("http://"), timeout=10)
    for pause in [17, 0]:
        connection.request("POST", "/v1/allocate", json.dumps(CELL).encode())
        assert "power" in json.load(connection.getresponse())
        time.sleep(pause)


def test_the_workers_cannot_spend_a_pods_cpu_limit():
    manifests = yaml.safe_load_all(Path("docker/kubernetes.yaml").read_text())
    (pod,) = (m["spec"]["template"]["spec"] for m in manifests if m["kind"] == "Deployment")
    (container,) = pod["containers"]
    variables = {variable["name"]: variable.get("value") for variable in container["env"]}
    assert int(variables["RELAY_POWER_WORKERS"]) <= int(container["resources"]["limits"]["cpu"]) - 1

"""The installed C library under valgrind, and the Octave example."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return tmp_path_factory.mktemp("prefix")


@pytest.fixture(scope="module")
def run(prefix):
    """Runs a command that finds the installed library, and returns what it prints."""
    environment = {**os.environ, "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "PROFILE": "dev"}
    environment.pop("LD_LIBRARY_PATH", None)

    def run(*command):
        return subprocess.check_output(command, env=environment, text=True, cwd=ROOT)

    run("bindings/c/install", prefix)
    assert "[librelay_power_c.so.0]" in run("readelf", "-d", prefix / "lib/librelay_power_c.so")
    return run


@pytest.fixture(scope="module")
def run_c(run, prefix):
    """Builds a program with the flags from pkg-config, and returns what it prints."""

    def run_c(source, compiler=("cc", "-std=c99"), valgrind=True):
        flags = run("pkg-config", "--cflags", "--libs", "relay-power").split()
        strict = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
        run(*compiler, *strict, source, *flags, "-lm", "-o", prefix / "program")
        checker = ["valgrind", "--quiet", "--leak-check=full", "--error-exitcode=1"]
        return run(*checker * valgrind, prefix / "program")

    return run_c


def test_a_static_program_needs_no_library_of_ours(run, run_c, prefix, tmp_path):
    source = "bindings/c/examples/slots.c"
    want = run_c(source, valgrind=False)
    archive = [f"-I{prefix}/include", prefix / "lib/librelay_power_c.a", "-lm", "-lpthread", "-ldl"]
    whole = ["-static", *run("pkg-config", "--static", "--cflags", "--libs", "relay-power").split()]
    for flags in (archive, whole):
        run("cc", source, *flags, "-o", tmp_path / "slots")
        assert "librelay_power" not in run("readelf", "-d", tmp_path / "slots")
        assert run(tmp_path / "slots") == want


def test_an_install_that_finds_no_library_fails(tmp_path):
    (tmp_path / "cargo").symlink_to("/bin/true")
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    command = ["bindings/c/install", tmp_path / "prefix"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert (result.returncode, "nothing was installed" in result.stderr) == (1, True)


@pytest.mark.parametrize("compiler", [("cc", "-std=c99"), ("c++", "-xc++", "-std=c++11")])
def test_misuse_is_an_error_and_the_example_runs(run_c, compiler):
    run_c("bindings/c/tests/misuse.c", compiler)
    assert run_c("bindings/c/examples/slots.c", compiler).count("\n") > 2


def test_floating_point_exceptions_stay_inside(run_c):
    # Valgrind emulates neither the traps nor the flags.
    run_c("bindings/c/tests/traps.c", valgrind=False)


@pytest.mark.parametrize("program", ["calls", "grants"])
def test_a_released_program_runs_with_its_own_header(run_c, program):
    run_c(f"tests/released/79fc2e4/{program}.c")


def calls(name, value, user=None):
    """The C statements that set one field of a request."""
    if isinstance(value, dict):
        return [
            call for part, item in value.items() for call in calls(f"{name}/{part}", item, user)
        ]
    if isinstance(value, list) and name.startswith("mcs_"):
        array = f"(double[]){{{', '.join(map(str, value))}}}"
        return [f'relay_power_set_list(rp, "{name}", {array}, {len(value)})']
    if isinstance(value, list):
        return [call for index, item in enumerate(value) for call in calls(name, item, index)]
    if value is None or name == "id":
        return []
    if value in ("blocked", "inf"):
        value = "-INFINITY" if name.startswith("snr") else "INFINITY"
    elif isinstance(value, str):
        return [f'relay_power_set_text(rp, "{name}", "{value}")']
    if user is None:
        return [f'relay_power_set(rp, "{name}", {value})']
    return [f'relay_power_set_for_user(rp, {user}, "{name}", {value})']


def solving(samples, after_each):
    """A C program that solves each request, and then runs some statements."""
    lines = ["#include <math.h>", "#include <stdio.h>", "#include <relay_power.h>"]
    lines += ["int main(void) { relay_power *rp;"]
    for request in samples:
        top = dict(request)
        users = top.pop("users")
        if isinstance(users, dict):
            top, users = {**top, **users}, []
        steps = [call for name, value in top.items() for call in calls(name, value)]
        for index, user in enumerate(users):
            steps += [call for name, value in user.items() for call in calls(name, value, index)]
        lines += ["rp = relay_power_new();"]
        for step in [*steps, "relay_power_solve(rp)"]:
            lines += [f"if ({step}) {{ fputs(relay_power_error(rp), stderr); return 1; }}"]
        lines += [*after_each, "relay_power_free(rp);"]
    return "\n".join([*lines, "return 0; }\n"])


def test_every_output_can_be_read(run_c, outputs, tmp_path):
    # The caller chose the scheme, and a status has a function of its own.
    names = outputs[0] - {"scheme", "status"}
    reads = [
        f'if (relay_power_column(rp, "{name}") || !isnan(relay_power_value(rp, "{name}"))) puts("{name}");'
        for name in names
    ]
    (tmp_path / "outputs.c").write_text(solving(outputs[1], reads))
    assert set(run_c(tmp_path / "outputs.c").split()) == names


def test_a_sample_of_the_cases_gives_their_rates(run_c, cases, tmp_path):
    sample = [case for case in cases if isinstance(case["request"]["users"], list)][::6]
    show = ['printf("%.17g\\n", relay_power_value(rp, "sum_rate"));']
    (tmp_path / "cases.c").write_text(solving([case["request"] for case in sample], show))
    got = [json.loads(line) for line in run_c(tmp_path / "cases.c").splitlines()]
    assert len(got) > 20
    assert got == pytest.approx([case["sum_rate"] for case in sample], rel=1e-6)


def test_grants_reach_their_cases_optimum(run_c, tmp_path):
    cases = json.loads(Path("tests/cases/grants.json").read_text())
    sample = [case for case in cases if "own_table" in case["name"] or "no MCS" in case["name"]]
    show = ['printf("%.17g\\n", relay_power_value(rp, "sum_rate"));']
    show += ['printf("%g\\n", relay_power_column(rp, "mcs")[0]);']
    (tmp_path / "grants.c").write_text(solving([case["request"] for case in sample], show))
    got = [float(line) for line in run_c(tmp_path / "grants.c").splitlines()]
    assert got[::2] == pytest.approx([case["best"] for case in sample], rel=1e-3)
    assert got[-1] == -1


def test_the_octave_example_prints_the_first_case(service, cases):
    command, environment = (
        ["octave-cli", "examples/allocate.m"],
        {**os.environ, "RELAY_POWER_URL": service},
    )
    lines = subprocess.check_output(command, env=environment, text=True).splitlines()
    assert [float(line.split()[0]) for line in lines] == pytest.approx(cases[0]["power"], abs=1e-3)

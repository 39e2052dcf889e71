"""Gives one request, written as JSON, to each of the four front ends.

Each `ask_` function returns the answer or the error in the shape of the service's JSON.
"""

import csv
import ctypes
import json
import math
import re
import subprocess
from pathlib import Path

import relay_power
import requests

ROOT = Path(__file__).parents[2]
CURES = ["power_required", "power_required_dbm", "subchannels_required", "grants_required"]


def run_command(route, *arguments, file=None):
    """The command's answer or its problem document. `file` is a request for its standard input."""
    command = [ROOT / "target/debug/relay-power", route, "--format=json", *arguments]
    command += [] if file is None else ["-"]
    result = subprocess.run(
        command, input=json.dumps(file), capture_output=True, text=True, check=False
    )
    return json.loads(result.stdout)


def flattened(fields):
    """The fields with each part under a name of its own, such as `rician_k/rd`."""
    flat = {}
    for name, value in fields.items():
        is_whole = isinstance(value, dict)
        flat |= {f"{name}/{part}": value[part] for part in value} if is_whole else {name: value}
    return flat


def taken_apart(request):
    """The top and the columns as one set of flat fields, and the flat rows if there are rows."""
    top = dict(request)
    users = top.pop("users", {})
    if isinstance(users, dict):
        return flattened(top | users), None
    return flattened(top), [flattened(row) for row in users]


def ask_http(service, route, request):
    """Posts it. Given the same JSON as a file, the command must give the same answer."""
    document = requests.post(f"{service}/v1/{route}", json=request, timeout=60).json()
    assert run_command(route, file=request) == document, "a file is read as a body is"
    return document


def ask_command(folder, route, request):
    """Puts rows in a CSV file, relays in a JSON file, and all else in `--set`."""
    fields, rows = taken_apart({name: request[name] for name in request if name != "relays"})
    arguments = [f"--set={name}={json.dumps(value)}" for name, value in fields.items()]
    if rows is not None:
        header = sorted({name for row in rows for name in row}) or ["d_sr"]
        with (folder / "users.csv").open("w", newline="") as table:
            writer = csv.DictWriter(table, header)
            writer.writeheader()
            writer.writerows(rows)
        arguments += ["--users", folder / "users.csv"]
    file = {"relays": request["relays"]} if "relays" in request else None
    return run_command(route, *arguments, file=file)


def ask_python(route, request):
    """Passes it as keywords."""
    try:
        return getattr(relay_power, route)(**request).to_dict()
    except relay_power.InvalidRequest as error:
        return {"type": "invalid-request", **vars(error)}
    except relay_power.Infeasible as error:
        return {"type": "infeasible", **vars(error)}


def ask_c(library, _route, request):
    """Sets rows user by user, arrays as columns or lists, and all else at the top."""
    handle = Handle(library)
    document = handle.document(handle.solve(request))
    handle.call("free", returns=None)
    return document


class Handle:
    """A C handle, whose functions take Python's values."""

    def __init__(self, library):
        self.library = library
        library.relay_power_new.restype = ctypes.c_void_p
        self.pointer = ctypes.c_void_p(library.relay_power_new())

    def call(self, name, *arguments, returns=ctypes.c_int):
        function = self.library[f"relay_power_{name}"]
        function.restype = returns
        encoded = [own.encode() if isinstance(own, str) else own for own in arguments]
        return function(self.pointer, *encoded)

    def text(self, name, *indices):
        return self.call(name, *map(ctypes.c_size_t, indices), returns=ctypes.c_char_p).decode()

    def column(self, name):
        length = self.call("column_length", name, returns=ctypes.c_size_t)
        return self.call("column", name, returns=ctypes.POINTER(ctypes.c_double))[:length]

    def set(self, name, value):
        if isinstance(value, str):
            return self.call("set_text", name, value)
        if not isinstance(value, list):
            return self.call("set", name, ctypes.c_double(value))
        setter = "set_list" if name.startswith("mcs_") else "set_column"
        array = (ctypes.c_double * len(value))(*value)
        return self.call(setter, name, array, ctypes.c_size_t(len(value)))

    def set_for_user(self, user, name, value):
        return self.call("set_for_user", ctypes.c_size_t(user), name, ctypes.c_double(value))

    def solve(self, request):
        """The code of a call that fails, or 0."""
        fields, rows = taken_apart(request)
        cells = [(user, *cell) for user, row in enumerate(rows or []) for cell in row.items()]
        codes = [self.set(*field) for field in fields.items()]
        codes += [self.set_for_user(*cell) for cell in cells]
        return max(codes) or self.call("solve")

    def document(self, code):
        """What the handle holds after that code, in the shape of the service's JSON."""
        if code == 0:
            indices = range(self.call("warning_count", returns=ctypes.c_size_t))
            warnings = [
                {"kind": self.text("warning_kind", index), **place}
                for index in indices
                for place in places(self.text("warning", index))
            ]
            return {"rate": self.column("rate"), "warnings": warnings}
        errors = places(self.text("error"))
        if code == 1:
            return {"type": "invalid-request", "errors": errors}
        assert code == 2
        values = {name: self.call("value", name, returns=ctypes.c_double) for name in CURES}
        cures = {name: value for name, value in values.items() if not math.isnan(value)}
        pairs = zip(self.column("users"), self.column("max_rate"), strict=True)
        users = [{"index": index, "max_rate": max_rate} for index, max_rate in pairs]
        return {"type": "infeasible", "errors": errors, "users": users, **cures}


def places(message):
    """C has no pointers, so `field` or `field[user]` stands for each place that a message names."""
    named = re.findall(r"(?:(?:user|entry) (\d+), )?`([\w/]+)`: ", message)
    return [{"pointer": f"{field}[{user}]" if user else field} for user, field in named]

"""GDAL reads our GeoJSON as it is meant."""

import json
import sqlite3
import subprocess


def test_users_keep_whole_numbers_as_ids(tmp_path):
    ids = list(range(1, 15))
    rows = [f"{id},{46.949 + id * 1e-4},7.3,1.5\n" for id in ids]
    (tmp_path / "users.csv").write_text("id,lat,lon,z\n" + "".join(rows))
    command = ["target/debug/relay-power", "assign", "examples/district.json", "--format=geojson"]
    files = ["--relays=examples/relays.csv", f"--users={tmp_path}/users.csv"]
    plan = tmp_path / "plan.geojson"
    plan.write_bytes(subprocess.check_output(command + files))
    place = ["target/debug/relay-power", "place", "examples/site.json", "--format=geojson"]
    # With no relay's name among them, the ids are a column of integers.
    best = tmp_path / "best.geojson"
    best.write_bytes(subprocess.check_output([*place, files[1]]))

    for source in [plan, best]:
        package, copy = source.with_suffix(".gpkg"), source.with_suffix(".json")
        for target in [package, copy]:
            subprocess.run(["ogr2ogr", target, source], check=True)
        query = f"select id from {source.stem} where kind = 'user'"
        assert [int(id) for (id,) in sqlite3.connect(package).execute(query)] == ids
        properties = [feature["properties"] for feature in json.loads(copy.read_text())["features"]]
        assert [int(each["id"]) for each in properties if each["kind"] == "user"] == ids

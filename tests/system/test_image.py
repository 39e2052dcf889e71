"""What can be checked of the image without Docker."""

from pathlib import Path


def test_the_context_names_each_file_that_the_image_copies():
    # Docker's classic builder does not look into an excluded folder for a wildcard's matches.
    lines = [line.split() for line in Path("Dockerfile").read_text().splitlines()]
    copies = [line[1:-1] for line in lines if line[:1] == ["COPY"] and "--from" not in line[1]]
    ignore = Path(".dockerignore").read_text().splitlines()
    assert {source for sources in copies for source in sources} == {
        line[1:] for line in ignore if line.startswith("!")
    }

"""These test the installed wheel, which `make test` builds first."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

COMMAND = Path(sys.executable).with_name("manet-cache")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quick():
    """A few hundred requests, with caches small enough to be full."""
    return {"network.link": "ideal", "duration": 40, "cache.capacity": 2, "scheme": "requester"}


@pytest.fixture
def repository():
    return Path(__file__).parents[2]


@pytest.fixture
def command():
    def run(*arguments):
        done = subprocess.run([COMMAND, "--json", *arguments], capture_output=True, check=False)
        return json.loads(done.stdout) if done.returncode == 0 else done.stderr.decode()

    return run

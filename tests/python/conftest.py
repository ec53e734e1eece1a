import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(os.environ['MOVANT_PROGRAM']).parent}:{os.environ['PATH']}")


@pytest.fixture
def shell():
    def run(*command):
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def has_matio(shell):
    return "matio" not in shell("sh", "-c", "movant draw -n 1 -o probe.mat 2>&1; :")


@pytest.fixture
def source():
    return Path(__file__).parents[2]

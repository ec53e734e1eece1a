"""The manual's examples. That in C++ is built against an installed copy, by another test."""

import re
import shutil
import sys
from pathlib import Path

import pytest


def mean_of(scheme, table):
    return [float(mean) for mean in re.findall(rf"^{scheme} .*?(\d\.\d+) ±", table, re.M)]


def test_the_python_example_runs(shell, source):
    table = shell(sys.executable, source / "examples/your_algorithm.py")
    means = list(
        zip(
            *(mean_of(scheme, table) for scheme in ("fp-bsum:beams=best", "mine", "global")),
            strict=True,
        )
    )
    assert len(means) == 5
    assert "beams differ" not in table
    assert all(mine < best for _, mine, best in means)
    assert all(paper < mine for paper, mine, _ in means[1:])
    assert Path("mine.png").read_bytes().startswith(b"\x89PNG")


def test_the_matlab_example_runs_under_octave(shell, source, has_matio):
    if shutil.which("octave-cli") is None or not has_matio:
        pytest.skip("it needs Octave, and a build with matio")
    table = shell("octave-cli", "--norc", source / "examples/your_algorithm.m")
    assert mean_of("fp-bsum:beams=best", table) < mean_of("mine", table) < mean_of("global", table)


@pytest.mark.parametrize(
    ("page", "example"),
    [
        ("README.md", "your_algorithm.py"),
        ("docs/your-algorithm.md", "your_algorithm.py"),
        ("docs/your-algorithm.md", "your_algorithm.m"),
        ("docs/your-algorithm.md", "cpp/your_algorithm.cpp"),
    ],
)
def test_the_manual_shows_them_as_they_are(source, page, example):
    assert (source / "examples" / example).read_text() in (source / page).read_text()

"""Writes the compilation database that clang-tidy reads, and prints its files.

Usage: lint_units.py COMPILE_COMMANDS FOLDER
"""

import json
import re
import shlex
import sys
from pathlib import Path

GCC_ONLY = re.compile(r" (-fschedule-insns|-fsched-pressure|--param=\S+|-Werror)(?= )")
# nanobind defines this as a bare name with a hyphen, which clang-tidy takes for a subtraction.
NOT_OURS = re.compile(r" -DNB_BACKEND_PYPI=\S+")
# The stand-in's units hold the CUDA sources as plain C++, and the others here are second builds.
COVERED_ELSEWHERE = re.compile(
    r"movant_(cuda|lanes_baseline|lanes_avx512|ptx_stand_in|thread_tests)\.dir"
)
OUTSIDE_THE_BUILD = [
    "host/io/no_mat/refusals.cpp",
    "kernels/cuda/no_devices.cpp",
    "tests/fuzz/readers.cpp",
    "tests/threads/threads_test.cpp",
]
PROGRAMS_OUTSIDE_THE_BUILD = ["examples/cpp/compare.cpp", "examples/cpp/your_algorithm.cpp"]


def main(database: Path, folder: Path) -> None:
    units = [
        {**unit, "command": NOT_OURS.sub("", GCC_ONLY.sub("", unit["command"]))}
        for unit in json.loads(database.read_text())
        if not COVERED_ELSEWHERE.search(unit["command"])
    ]
    outside = (folder / "outside.cpp").resolve()
    outside.write_text("".join(f'#include "{name}"\n' for name in OUTSIDE_THE_BUILD))
    for file in (outside, *(Path(name).resolve() for name in PROGRAMS_OUTSIDE_THE_BUILD)):
        command = f"c++ -std=c++20 -I. -Iinclude -c {shlex.quote(str(file))}"
        units.append({"directory": str(Path.cwd()), "command": command, "file": str(file)})
    (folder / "compile_commands.json").write_text(json.dumps(units))
    print(*(unit["file"] for unit in units), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))

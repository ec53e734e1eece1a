"""The build's steps from nvcc's objects to the listing that tests/gpu_model executes.

Usage: machine_code.py extract OBJECT PTX
       machine_code.py list CUOBJDUMP CUBIN REPORT LISTING

REPORT is what `ptxas -v` printed. tests/gpu_model/listing.hpp describes the listing.
"""

import os
import re
import struct
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ARCHITECTURE = 89
# An instruction's text, and the two halves of its 128 bits.
INSTRUCTION = re.compile(r"/\*[0-9a-f]{4,}\*/\s+(.*?)\s*;\s*/\* 0x(\w+) \*/\s*/\* 0x(\w+) \*/")
REAL_NUMBER = re.compile(r"(?<=, )[-+]?(INF|[QS]NAN|\d[-+.\de]*) *(?=,|$)")


def extract(compiled: Path, output: Path) -> None:
    """Leaves an unchanged file alone, so that the build does not assemble it again."""
    for ptx in re.findall(rb"\n\.version [^\0]*", compiled.read_bytes()):
        target = re.search(rb"\.target sm_(\d+)", ptx)
        if target and int(target[1]) <= ARCHITECTURE:
            if not output.exists() or output.read_bytes() != ptx:
                output.write_bytes(ptx)
            return
    sys.exit(f"{compiled} holds no uncompressed PTX for sm_{ARCHITECTURE} or earlier")


def sections_of(elf: bytes) -> dict[str, bytes]:
    (table,) = struct.unpack_from("<Q", elf, 0x28)
    entry_bytes, count, names_index = struct.unpack_from("<HHH", elf, 0x3A)
    headers = [struct.unpack_from("<I20xQQ", elf, table + entry_bytes * i) for i in range(count)]
    names = headers[names_index][1]
    return {
        elf[names + name : elf.index(0, names + name)].decode(): elf[start : start + size]
        for name, start, size in headers
    }


def figure(pattern: str, report: str) -> int:
    found = re.search(pattern, report)
    return int(found[1]) if found else 0


def resources_of(report: str) -> str:
    registers = figure(r"Used (\d+) registers", report)
    shared = figure(r"(\d+) bytes smem", report)
    stack = max(figure(r"(\d+) bytes stack", report), figure(r"(\d+) bytes cumulative", report))
    return f"registers {registers} shared {shared} stack {stack}"


def line_of(text: str, low: int, high: int) -> str:
    def scoreboard(first_bit: int) -> str:
        number = high >> first_bit & 7
        return str(number) if number < 6 else "-"

    # The text of a NaN lacks its payload, so real numbers are given by their bits.
    text = REAL_NUMBER.sub(f"0x{low >> 32:08x}", text.replace(".reuse", ""))
    return f"{high >> 52 & 63:02x}:{scoreboard(49)}:{scoreboard(46)}:{high >> 41 & 15:x} {text}"


def listing_of(disassembly: str, cubin: bytes, report: str) -> Iterator[str]:
    sections = sections_of(cubin)
    reports = dict(part.split("'", 1) for part in report.split("Compiling entry function '")[1:])
    for function in disassembly.split("Function : ")[1:]:
        name = function.split(maxsplit=1)[0]
        yield f"kernel {name}"
        yield resources_of(reports[name])
        yield "constants " + sections.get(f".nv.constant2.{name}", b"").hex()
        for text, low, high in INSTRUCTION.findall(function):
            yield line_of(text, int(low, 16), int(high, 16))


def write_listing(cuobjdump: Path, cubin: Path, report: Path, output: Path) -> None:
    # cuobjdump calls the nvdisasm beside it.
    path = f"{cuobjdump.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    disassembly = subprocess.check_output(
        [cuobjdump, "-sass", cubin], text=True, env={**os.environ, "PATH": path}
    )
    lines = listing_of(disassembly, cubin.read_bytes(), report.read_text())
    output.write_text("".join(line + "\n" for line in lines))


if __name__ == "__main__":
    command, files = sys.argv[1:2], [Path(name) for name in sys.argv[2:]]
    if command == ["extract"] and len(files) == 2:
        extract(*files)
    elif command == ["list"] and len(files) == 4:
        write_listing(*files)
    else:
        sys.exit(__doc__)

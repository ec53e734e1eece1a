"""Runs `global` on a suite of scenarios, and prints how far each is below the best known mean.

    python3 bench/search_suite.py                       # after a build
    python3 bench/search_suite.py --effort 32
    python3 bench/search_suite.py --against OTHER/movant

Times are on one thread, as a multiple of `fp-bsum`'s on the same system. With --against, they are a
multiple of that program's `global`, and its means are shown too.
"""

import argparse
import csv
import json
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
REALIZATIONS = 128  # of seed 1, as for the best known means
COLUMNS = {"max-min": "least_rate", "proportional": "geometric_mean_rate"}


@dataclass(frozen=True)
class Run:
    mean: float
    seconds: float


def run(program: Path, scheme: str, keys: dict[str, str]) -> Run:
    command = [str(program), "run", "--json", "--backend", "cpu", "--threads", "1"]
    command += ["--scheme", scheme, "-n", str(REALIZATIONS), "--seed", "1"]
    for key, value in keys.items():
        command += ["--set", f"{key}={value}"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
    (point,) = json.loads(done.stdout)["points"]
    return Run(point[COLUMNS.get(keys.get("objective", ""), "rate")]["mean"], point["seconds"])


def measure(options: argparse.Namespace, keys: dict[str, str]) -> tuple[Run, Run]:
    """Ours and the baseline, in turns. Each keeps its shortest time."""
    scheme = f"global:effort={options.effort}"
    pairs = [
        (
            run(options.program, scheme, keys),
            run(options.against, scheme, keys)
            if options.against
            else run(options.program, "fp-bsum:objective=sum-rate:robust=false", keys),
        )
        for _ in range(options.repeats)
    ]
    ours, theirs = (min(runs, key=lambda one: one.seconds) for runs in zip(*pairs, strict=True))
    return ours, theirs


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--program", type=Path, default=HERE.parent / "build" / "movant")
    parser.add_argument("--against", type=Path, help="another build of movant")
    parser.add_argument("--suite", type=Path, default=HERE / "search_suite.csv")
    parser.add_argument("--effort", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3, help="of each timing")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    with options.suite.open(newline="") as file:
        rows = list(csv.DictReader(file))
    names = [row["settings"] or "the defaults" for row in rows]
    width = max(map(len, names))
    other = f"{'its mean':>10}" if options.against else ""
    print(f"{'scenario':{width}}{'mean':>8}{'best':>8}{'gap':>8}{'ms each':>9}{'times':>7}{other}")
    gaps: dict[str, list[float]] = {}
    for name, row in zip(names, rows, strict=True):
        keys = dict(setting.split("=") for setting in row["settings"].split())
        ours, theirs = measure(options, keys)
        best = float(row["best_known"])
        gap = 1 - ours.mean / best
        plain = "objective" not in keys and "robust" not in keys
        gaps.setdefault("sum rate" if plain else "fair and robust", []).append(gap)
        print(
            f"{name:{width}}{ours.mean:8.3f}{best:8.3f}{gap:8.1%}"
            f"{1e3 * ours.seconds / REALIZATIONS:9.2f}{ours.seconds / theirs.seconds:7.2f}"
            + (f"{theirs.mean:10.3f}" if options.against else ""),
            flush=True,
        )
    for kind, found in gaps.items():
        print(f"{kind}: a mean gap of {statistics.mean(found):.1%}, and {max(found):.1%} at most")


if __name__ == "__main__":
    main()

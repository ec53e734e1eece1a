"""Prints each scheme's mean rate from a run's rows, beside that of its summary.

Usage: python3 read_results.py FOLDER
"""

import csv
import json
import statistics
import sys
from pathlib import Path


def main(folder: Path) -> None:
    points = json.loads((folder / "summary.json").read_text())["points"]
    with (folder / "realizations.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))

    # Rows go by sweep point, then realization, then scheme.
    schemes = len({point["scheme"] for point in points})
    rows_a_point = schemes * points[0]["realizations"]
    for index, point in enumerate(points):
        first = index // schemes * rows_a_point
        own = rows[first + index % schemes : first + rows_a_point : schemes]
        mean = statistics.fmean(float(row["rate"]) for row in own if row["failed"] == "0")
        print(point["scheme"], point["sweep"], f"{mean:.4f}", f"{point['rate']['mean']:.4f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

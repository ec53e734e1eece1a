"""A run's results, as tables."""

import io
import itertools
import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._core import InputError, scheme_name
from ._keys import PathLike
from ._messages import warn
from ._survivors import marked, notes_on

# pandas and matplotlib take longer to import than many runs take.
if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def read_table(source: Path | io.StringIO, details: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    sweep = details["settings"].get("sweep", {})
    lists = [key for key, values in sweep.items() if isinstance(values[0], list)]
    table = pd.read_csv(
        source,
        dtype=dict.fromkeys(["scheme", *lists], str),
        keep_default_na=False,
        na_values=["nan", ""],
        float_precision="round_trip",
    )
    # The files put a quote before what a spreadsheet would run as a formula.
    names = {"'" + point["scheme"]: point["scheme"] for point in details["points"]}
    table["scheme"] = table["scheme"].replace(
        {quoted: name for quoted, name in names.items() if quoted not in names.values()}
    )
    return table


def rows_table(rows: dict[str, Any], settings: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    sweep = settings.get("sweep", {})
    cells = [
        [",".join(map(str, value)) if isinstance(value, list) else value for value in values]
        for values in sweep.values()
    ]
    names = pd.Series([scheme_name(text) for text in settings["schemes"]])
    columns = {"scheme": names.array.take(rows["scheme"])}
    for key, values in zip(sweep, zip(*itertools.product(*cells), strict=True), strict=True):
        columns[key] = pd.Series(values).array.take(rows["point"])
    measured = {
        name: array if array.dtype.kind == "f" else array.astype("int64")
        for name, array in rows.items()
        if name not in ("scheme", "point")
    }
    return pd.DataFrame({**columns, **measured})


class Result:
    """What run() and load() give. Its tables have the columns of the CSV files."""

    def __init__(
        self, details: dict[str, Any], summary_csv: str, rows: "dict[str, Any] | pd.DataFrame"
    ) -> None:
        self.details = details
        """The contents of summary.json."""
        self.table: str | None = None
        """What `movant run` prints; None for a result that was loaded."""
        self._summary_csv = summary_csv
        self._rows = rows

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """A row for each sweep point and scheme."""
        return read_table(io.StringIO(self._summary_csv), self.details)

    @cached_property
    def realizations(self) -> "pd.DataFrame":
        """A row for each sweep point, realization and scheme."""
        return (
            rows_table(self._rows, self.details["settings"])
            if isinstance(self._rows, dict)
            else self._rows
        )

    def plot(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        curves: str | None = None,
        ax: "Axes | None" = None,
        **where: Any,
    ) -> "Axes":
        """Draws means with their 95% intervals, one IEEE column wide.

        Args:
            x: A swept key; by default the one with the most values.
            y: A column of rates, such as "uplink_rate"; by default the objective.
            curves: A swept key to keep off the x axis. Every other sweep's values get a curve each.
            ax: Where to draw; by default in a new figure.
            **where: Draws only the points at which these swept keys have these values.
        """
        from ._plotting import plot_means

        return plot_means(self.details, x, y, curves, ax, where)

    @property
    def notes(self) -> list[str]:
        """Where your schemes and the baselines differ in beams or keys, and how to level them."""
        return list(self.details.get("notes", []))

    def warn_of_failures(self) -> None:
        """Names the realizations that failed, and so are left out of the means."""
        for point in self.details["points"]:
            if point["failed"] > 0:
                place = "".join(f", {key}={value}" for key, value in point["sweep"].items())
                warn(
                    f"{point['scheme']}{place}: {point['failed']} of {point['realizations']} "
                    f"failed: realizations {point['failed_realizations']}"
                )

    def __repr__(self) -> str:
        if self.table:
            return self.table
        points = self.details["points"]
        shown = self.summary.copy()
        # The user may have sorted or cut summary.csv.
        if list(shown["scheme"]) == [point["scheme"] for point in points]:
            shown["scheme"] = [marked(point["scheme"], [point]) for point in points]
        return "\n".join([repr(shown), *notes_on(points), *self.notes])


def load(folder: PathLike) -> Result:
    """The results in the `--out` folder of a finished run."""
    path = Path(folder)
    if (path / "run.json").exists() and not (path / "summary.json").exists():
        raise InputError(f"{path}: the run is not finished; go on with resume=True")
    name = "summary.json"
    try:
        details = json.loads((path / name).read_text(encoding="utf-8"))
        if (details["format"], details["version"]) != ("movant-summary", 1):
            raise ValueError("this is not a summary that this movant reads")
        summary = (path / (name := "summary.csv")).read_text(encoding="utf-8")
        rows = read_table(path / (name := "realizations.csv"), details)
        expected = sum(point["realizations"] for point in details["points"])
        if len(rows) != expected:
            raise ValueError(f"it has {len(rows)} of its {expected} rows")
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path / name}: {getattr(error, 'strerror', None) or error}") from error
    return Result(details, summary, rows)

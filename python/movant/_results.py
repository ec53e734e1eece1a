"""A run's results, as tables."""

import contextlib
import io
import itertools
import json
import os
import weakref
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._core import InputError, scheme_name
from ._designs import Solution, solution_of
from ._kept import Kept
from ._keys import PathLike
from ._messages import hear, remark, warn
from ._survivors import marked, notes_on

# pandas and matplotlib take longer to import than many runs take.
if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


MOST_ROWS_READ_AT_ONCE = 1_000_000
OUTAGES = ("outage", "downlink_user_outage", "uplink_user_outage")


def cell_of(value: Any) -> Any:
    """A swept value as a table has it."""
    return ",".join(map(str, value)) if isinstance(value, list) else value


def read_table(
    source: IO[Any], details: dict[str, Any], most_rows: int | None = None
) -> "pd.DataFrame":
    import pandas as pd

    sweep = details["settings"].get("sweep", {})
    lists = [key for key, values in sweep.items() if isinstance(values[0], list)]
    table = pd.read_csv(
        source,
        dtype=dict.fromkeys(["scheme", *lists], str),
        nrows=most_rows,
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
    cells = [[cell_of(value) for value in values] for values in sweep.values()]
    if (np.diff(rows["point"]) < 0).any():  # under `until` the points take turns
        order = np.argsort(rows["point"], kind="stable")
        rows = {name: array[order] for name, array in rows.items()}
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


class RowsFile:
    """A realizations.csv that is held open, so that it can be read whatever becomes of its name."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.file = path.open("rb")
        self.size = path.stat().st_size
        weakref.finalize(self, self.file.close)

    def read(self, details: dict[str, Any]) -> "pd.DataFrame":
        try:
            self.file.seek(0)
            expected = sum(point["realizations"] for point in details["points"])
            # A run that goes on under `until` adds its rows to these.
            has_grown = os.fstat(self.file.fileno()).st_size > self.size
            rows = read_table(self.file, details, expected if has_grown else None)
            if len(rows) != expected:
                raise ValueError(f"it has {len(rows)} of its {expected} rows")
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self.path}: {getattr(error, 'strerror', None) or error}") from error
        return rows


class Result:
    """What run() and load() give. Its tables have the columns of the CSV files."""

    def __init__(
        self,
        details: dict[str, Any],
        summary_csv: str,
        rows: "dict[str, Any] | pd.DataFrame | _core.KeptRows | RowsFile",
    ) -> None:
        self.details = details
        """The contents of summary.json."""
        self.table: str | None = None
        """What `movant run` prints; None for a result that was loaded."""
        self._summary_csv = summary_csv
        self._rows = rows
        self._kept = Kept(None, details)

    def __getstate__(self) -> dict[str, Any]:
        is_filed = isinstance(self._rows, _core.KeptRows | RowsFile)
        return vars(self) | ({"_rows": self.realizations} if is_filed else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_kept": Kept(None, state["details"])} | state)

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """A row for each sweep point and scheme."""
        return read_table(io.StringIO(self._summary_csv), self.details)

    @cached_property
    def realizations(self) -> "pd.DataFrame":
        """A row for each sweep point, realization and scheme. Many are read only when asked for."""
        if isinstance(self._rows, RowsFile):
            return self._rows.read(self.details)
        rows = self._rows.arrays() if isinstance(self._rows, _core.KeptRows) else self._rows
        return rows_table(rows, self.details["settings"]) if isinstance(rows, dict) else rows

    @cached_property
    def outage(self) -> "pd.DataFrame":
        """A row for each sweep point, scheme, kind of outage and value of `outage_rates`.

        `of` names the leading measure, such as "rate", or is "downlink_user" or "uplink_user".
        `low` and `high` are the 95% interval of `probability`. Where `count` is 0 no outage was
        seen, and `high` is the upper limit to report.
        """
        import pandas as pd

        if "outage_rates" not in self.details["settings"]:
            raise InputError("the run has no outage; give it outage_rates")
        lead = self.details["leads_with"]
        names = ("rate" if lead == "power_dbm" else lead, "downlink_user", "uplink_user")
        return pd.DataFrame(
            {
                "scheme": point["scheme"],
                **{key: cell_of(value) for key, value in point["sweep"].items()},
                "of": name,
                **{key: np.nan if value is None else value for key, value in outage.items()},
            }
            for point in self.details["points"]
            for name, kind in zip(names, OUTAGES, strict=True)
            for outage in point[kind]
        )

    @cached_property
    def solutions(self) -> dict[Any, Solution]:
        """Each scheme's Solution, for a run with save="solutions" or save="trace".

        The key is the scheme's name, and then any swept values: `solutions["global"]`, or
        `solutions["global", 4]` in a sweep. A swept list is a tuple there.
        """
        keys = [
            (
                point["scheme"],
                *(tuple(v) if isinstance(v, list) else v for v in point["sweep"].values()),
            )
            for point in self.details["points"]
        ]
        return {
            key if len(key) > 1 else key[0]: solution_of(arrays)
            for key, arrays in zip(keys, self._kept.solutions(), strict=True)
        }

    def plot(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        kind: str = "rate",
        curves: str | None = None,
        ax: "Axes | None" = None,
        below: float | None = None,
        scheme: str | None = None,
        realization: int | None = None,
        **where: Any,
    ) -> "Axes":
        """Draws a figure of `movant plot`, one IEEE column wide.

        It also has matplotlib embed TrueType fonts in PDFs, as publishers refuse Type 3.

        Args:
            x: A swept key; by default the one with the most values.
            y: A column of rates, such as "uplink_rate"; by default the objective.
            kind: "rate" for means, "time", "cdf", "convergence", "outage", "downlink-user-outage",
                "uplink-user-outage", "users", "targets", "antennas" or "user-antennas".
            curves: A swept key to keep off the x axis. Every other sweep's values get a curve each.
            ax: Where to draw; by default in a new figure.
            below: The one of `outage_rates` to show; by default all.
            scheme: Whose antennas to map; by default the first scheme's.
            realization: Which to map; by default the first.
            **where: Draws only the points at which these swept keys have these values.
        """
        from ._figures import draw_figure

        choices: dict[str, Any] = {
            "x": x,
            "y": y,
            "curves": curves,
            "scheme": scheme,
            "realization": realization,
        }
        return draw_figure(self, kind, choices | {"below": below}, where, ax)

    def to_latex(
        self, y: str | None = None, *, percentiles: bool = False, digits: int | None = None
    ) -> str:
        """The tables of `movant table --latex`: the means of `y`, and any outages.

        Args:
            y: A column of rates; by default the objective.
            percentiles: Adds the 5th, 50th and 95th, with their intervals.
            digits: After the point; by default three, or more for narrow intervals.
        """
        return _core.latex(json.dumps(self.details), y or "", bool(percentiles), digits, hear)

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
        unmet = ["until was not met"] if self.details.get("until_met") is False else []
        return "\n".join([repr(shown), *notes_on(points), *unmet, *self.notes])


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
        count = sum(point["realizations"] for point in details["points"])
        rows = RowsFile(path / (name := "realizations.csv"))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path / name}: {getattr(error, 'strerror', None) or error}") from error
    result = Result(
        details, summary, rows.read(details) if count <= MOST_ROWS_READ_AT_ONCE else rows
    )
    result._kept = Kept(path, details)
    with contextlib.suppress(InputError):  # the tables of an edited summary still load
        _core.look_over(json.dumps(details), lambda _, message: remark(f"{path}: {message}"))
    return result

"""From a Result and the user's choices to a figure's description, which `movant plot` shares."""

import json
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import _core
from ._arrays import Reals
from ._core import InputError
from ._keys import text_of
from ._messages import hear
from ._plotting import draw_chart, draw_map
from ._results import Result, cell_of

Where = list[tuple[str, str]]

MAPS = ("antennas", "user-antennas")


def choices_for(kind: str) -> set[str]:
    if kind in MAPS:
        return {"scheme", "realization"}
    if kind not in _core.FIGURE_KINDS:
        raise InputError(f"kind: {kind!r} is not one of {', '.join([*_core.FIGURE_KINDS, *MAPS])}")
    heeded = {
        "x": _core.FIGURE_KINDS[kind] and kind != "time",
        "curves": _core.FIGURE_KINDS[kind] and kind != "time",
        "y": kind in ("rate", "time", "cdf"),
        "below": kind.endswith("outage"),
    }
    return {name for name, is_heeded in heeded.items() if is_heeded}


def chart_of(result: Result, kind: str, choices: dict[str, Any], where: Where) -> str:
    points = result.details["points"]
    quantities = [name for name in [*_core.all_quantities(), "power_dbm"] if name in points[0]]
    if choices["y"] and choices["y"] not in quantities:
        raise InputError(f"y: {choices['y']!r} is not one of {', '.join(quantities)}")

    def rates(index: int, column: str) -> Reals:
        rows, point = result.realizations, points[index]
        is_own = rows["scheme"] == point["scheme"]
        for key, value in point["sweep"].items():
            is_own &= rows[key] == cell_of(value)
        return np.ascontiguousarray(rows[column][is_own].dropna(), dtype=float)

    def traces(index: int) -> tuple[Reals, Reals]:
        arrays = result._kept.solutions()[index]
        return arrays["trace"], arrays["search_trace"]

    y, x, curves = (choices[name] or "" for name in ("y", "x", "curves"))
    below = [] if choices["below"] is None else [float(choices["below"])]
    return _core.chart(
        json.dumps(result.details), kind, y, x, curves, where, below, rates, traces, hear
    )


def map_of(
    result: Result, scheme: str | None, realization: int | None, where: Where, of_users: bool
) -> str:
    details, kept = result.details, result._kept
    summary = json.dumps(details)
    count = len(details["settings"]["schemes"])
    names = [point["scheme"] for point in details["points"][:count]]
    if scheme is not None and scheme not in names:
        raise InputError(f"scheme: {scheme!r} is not one of {', '.join(names)}")
    index = _core.points_where(summary, where)[0] * count + names.index(scheme or names[0])
    shard = details["shard"]
    first = details["settings"]["realizations"] * shard["index"] // shard["count"]
    last = first + details["points"][0]["realizations"] - 1
    realization = first if realization is None else realization
    if not first <= realization <= last:
        raise InputError(f"realization: {realization} is not from {first} to {last}")
    saved = None
    if kept.has_solutions():
        arrays, row = kept.solutions()[index], realization - first
        sides = ("tx", "rx", "downlink_user", "uplink_user")
        positions: list[Any] = [
            arrays[name][row].tolist() if name in arrays else []
            for name in (f"{side}_positions" for side in sides)
        ]
        power = arrays["power_dbm"][row] if "power_dbm" in arrays else np.nan
        saved = (positions, float(arrays["rate"][row]), float(power))
    return _core.antenna_map(
        summary, kept.folder, kept.channels, index, realization, saved, of_users
    )


def draw_figure(
    result: Result, kind: str, choices: dict[str, Any], where: dict[str, Any], ax: Axes | None
) -> Axes:
    heeded = choices_for(kind)
    if idle := [
        name for name, value in choices.items() if value is not None and name not in heeded
    ]:
        raise InputError(f"a figure of the kind {kind!r} takes no {idle[0]}")
    settings = [(key, text_of(value)) for key, value in where.items()]
    if kind in MAPS:
        found = map_of(result, choices["scheme"], choices["realization"], settings, kind == MAPS[1])
        return draw_map(json.loads(found), ax)
    return draw_chart(json.loads(chart_of(result, kind, choices, settings)), ax)

"""Figures of a run's means, in the style of `movant plot`."""

import itertools
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ._core import InputError, all_quantities, axis_label
from ._survivors import marked

# Readers with colour blindness can tell these apart, and so can a grey print by the markers.
COLOURS = ("#0072B2", "#B2182B", "#000000", "#009E73", "#C77C00", "#7B3294", "#666666", "#3D9BD1")
MARKERS = "os^Dv<P>X*h"
DASHES = ("-", "--", ":", "-.")


def plain(text: Any) -> str:
    """Users' text is no formula, and a legend would drop a label that starts with an underscore."""
    return str(text).replace("$", r"\$").replace("_", " _", str(text).startswith("_"))


def spans_decades(values: list[float]) -> bool:
    ranked = sorted(value for value in values if np.isfinite(value))
    return (
        bool(ranked)
        and 0 < 99 * ranked[0] <= ranked[-1]
        and ranked[(len(ranked) - 1) // 2] < 0.2 * ranked[-1]
    )


def means_of(points: list[dict[str, Any]], quantity: str) -> tuple[list[float], list[float]]:
    statistics = np.array(
        [[point[quantity]["mean"], point[quantity]["ci95"][1]] for point in points], dtype=float
    )
    return list(statistics[:, 0]), list(np.nan_to_num(statistics[:, 1] - statistics[:, 0]))


def plot_schemes(ax: Axes, points: list[dict[str, Any]], quantity: str) -> None:
    means, margins = means_of(points, quantity)
    ax.errorbar(
        means, range(len(points)), xerr=margins, fmt="o", color=COLOURS[0], markersize=4, capsize=2
    )
    ax.set_yticks(range(len(points)), [plain(marked(point["scheme"], [point])) for point in points])
    ax.set_ylim(len(points) - 0.5, -0.5)
    ax.set_xlabel(axis_label(quantity), fontsize=8)


def plot_sweep(
    ax: Axes, points: list[dict[str, Any]], quantity: str, x: str, by: list[str]
) -> None:
    """A scheme has its colour and marker, and a setting of the other sweeps its dashes."""
    values = [point["sweep"][x] for point in points]
    numeric = all(type(value) in (int, float) for value in values)
    schemes = list(dict.fromkeys(point["scheme"] for point in points))
    settings = [", ".join(f"{key}={point['sweep'][key]}" for key in by) for point in points]
    for (s, scheme), (v, setting) in itertools.product(
        enumerate(schemes), enumerate(dict.fromkeys(settings))
    ):
        curve = [
            point
            for point, its in zip(points, settings, strict=True)
            if (point["scheme"], its) == (scheme, setting)
        ]
        if numeric:
            curve.sort(key=lambda point: point["sweep"][x])
        style = s if len(schemes) > 1 else v
        means, margins = means_of(curve, quantity)
        places = [point["sweep"][x] if numeric else plain(point["sweep"][x]) for point in curve]
        name = ", ".join(filter(None, [scheme if len(schemes) > 1 or not setting else "", setting]))
        ax.errorbar(
            places,
            means,
            margins,
            label=plain(marked(name, curve, "ringed: ")),
            color=COLOURS[style % len(COLOURS)],
            marker=MARKERS[style % len(MARKERS)],
            linestyle=DASHES[v % len(DASHES)] if numeric else "none",
            linewidth=1.2,
            markersize=3.5,
            capsize=2,
        )
        if partial := [i for i, point in enumerate(curve) if point["failed"]]:
            ax.scatter(
                [places[i] for i in partial],
                [means[i] for i in partial],
                s=80,
                facecolors="none",
                edgecolors=COLOURS[style % len(COLOURS)],
                linewidths=0.8,
            )
    if numeric and spans_decades(values):
        ax.set_xscale("log")
    elif numeric and all(type(value) is int for value in values):
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if spans_decades(means_of(points, quantity)[0]):
        ax.set_yscale("log")
    ax.set_xlabel(axis_label(x), fontsize=8)
    ax.set_ylabel(axis_label(quantity), fontsize=8)
    longest = max(map(len, ax.get_legend_handles_labels()[1]))
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=4 if longest <= 7 else 3 if longest <= 11 else 2 if longest <= 22 else 1,
        fontsize=8,
        frameon=False,
        columnspacing=1,
        handletextpad=0.4,
    )


def plot_means(
    details: dict[str, Any],
    x: str | None,
    y: str | None,
    curves: str | None,
    ax: Axes | None,
    where: dict[str, Any],
) -> Axes:
    quantity = y or details.get("leads_with", "rate")
    quantities = [name for name in all_quantities() if name in details["points"][0]]
    if quantity not in quantities:
        raise InputError(f"y: {quantity!r} is not one of {', '.join(quantities)}")
    sweep = details["settings"].get("sweep", {})
    for key in filter(None, (x, curves, *where)):
        if key not in sweep:
            raise InputError(
                f"the run does not sweep {key}; it sweeps {', '.join(sweep) or 'nothing'}"
            )
    points = [
        point
        for point in details["points"]
        if all(point["sweep"][key] == value for key, value in where.items())
    ]
    if not points:
        raise InputError(f"no sweep point has {where}")
    free = [key for key in sweep if key not in where]
    x = x or max(
        (key for key in free if key != curves), key=lambda key: len(sweep[key]), default=curves
    )
    if ax is None:
        ax = plt.figure(
            figsize=(3.5, 2.8 if x else 0.7 + 0.22 * len(points)), layout="constrained"
        ).add_subplot()
    if x is None:
        plot_schemes(ax, points, quantity)
    else:
        plot_sweep(ax, points, quantity, x, [key for key in free if key != x])
    ax.grid(color="#DDDDDD", linewidth=0.5)
    ax.tick_params(labelsize=8)
    return ax

"""Drawing the descriptions of host/plots/figure_json.hpp with matplotlib."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullFormatter, ScalarFormatter

from ._fonts import avoid_type_3, find_fonts, plain
from ._ticks import Numbers, Places

Description = dict[str, Any]

FONT_SIZE = 8
MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "down-triangle": "v",
    "diamond": "D",
    "pentagon": "p",
    "plus": "+",
    "cross": "x",
    "asterisk": (6, 2, 0),
}


def new_axes(description: Description) -> Axes:
    return plt.figure(figsize=description["inches"], layout="constrained").add_subplot()


def places_of(own: Any, categories: list[str]) -> Any:
    """Matplotlib keeps them by name, so figures on the same axes agree."""
    names = [plain(text) for text in categories]
    own.update_units(names)
    return np.asarray(own.convert_units(names))


def draw_line(ax: Axes, chart: Description, line: Description) -> None:
    colour, weight, sideways = line["colour"], line["weight"], chart["sideways"]
    x, y, low, high, is_limit, is_ringed = np.array(line["points"], dtype=float).reshape(-1, 6).T
    if categories := chart["y" if sideways else "x"]["categories"]:
        x = places_of(ax.yaxis if sideways else ax.xaxis, categories)[x.astype(int)]
    seen = np.where(is_limit > 0, np.nan, y)
    dashes = (0, [length / 2 for length in line["dashes"]]) if line["dashes"] else "-"
    style: dict[str, Any] = {
        "label": plain(line["label"]),
        "color": colour,
        "marker": MARKERS[line["marker"]],
        "markersize": (2.7 if line["marker"] == "diamond" else 3.4) * line["marker_scale"],
        "markerfacecolor": colour if line["filled"] else "none",
        "markeredgewidth": 0.7,
        "markevery": line["marker_gap"],
        "linestyle": dashes if line["joined"] else "none",
        "linewidth": 0.9 * weight,
        "zorder": 1 + weight,
    }

    places, error = ("yx", "xerr") if sideways else ("xy", "yerr")

    def placed(across: Any, along: Any) -> dict[str, Any]:
        return dict(zip(places, (across, along), strict=True))

    if line["has_bars"]:
        style[error] = np.nan_to_num([seen - low, high - seen]).clip(0)
        ax.errorbar(**placed(x, seen), elinewidth=0.6, capsize=1.5, **style)
    else:
        ax.plot(x, seen, **style)
    arrow_x = x * line["arrow_factor"] + line["arrow_shift"]
    if (limits := is_limit > 0).any():
        arrows: dict[str, Any] = placed(arrow_x[limits], high[limits]) | {
            error: (1 - chart["arrow_end"]) * high[limits],
            "xuplims" if sideways else "uplims": True,
        }
        ax.errorbar(**arrows, fmt="none", color=colour, elinewidth=0.5 * weight, capsize=1.5)
        tops = placed(arrow_x[limits], high[limits])
        marks = {key: value for key, value in style.items() if key.startswith("marker")}
        ax.plot(tops["x"], tops["y"], linestyle="none", color=colour, label="_limit", **marks)
    if (ringed := is_ringed > 0).any():
        rings = placed(x[ringed], np.where(limits, high, y)[ringed])
        ax.scatter(**rings, s=80, facecolors="none", edgecolors=colour, linewidths=0.8)


def set_axis(ax: Axes, name: str, axis: Description, sets_range: bool) -> None:
    own = ax.xaxis if name == "x" else ax.yaxis
    own.set_label_text(plain(axis["label"]), fontsize=FONT_SIZE)
    if axis["logarithmic"]:
        ax.set(**{f"{name}scale": "log"})
    low, high = axis["range"]
    if axis["categories"]:
        last = len(own.get_majorticklocs()) - 0.5
        low, high = (low, last) if low < high else (last, high)
        if axis["slanted"]:
            plt.setp(own.get_ticklabels(), rotation=30, ha="right")
    else:
        own.set_major_locator(Places(axis["whole"], major=True))
        own.set_minor_locator(Places(axis["whole"], major=False))
        own.set_major_formatter(
            Numbers() if axis["logarithmic"] else ScalarFormatter(useOffset=False)
        )
        own.set_minor_formatter(NullFormatter())
    if sets_range or axis["categories"]:
        # What the user draws later may still widen it.
        (ax.set_xlim if name == "x" else ax.set_ylim)(low, high, auto=None)


def draw_chart(chart: Description, ax: Axes | None) -> Axes:
    avoid_type_3()
    ax = ax or new_axes(chart)
    was_empty = not ax.has_data()
    for line in chart["lines"]:
        draw_line(ax, chart, line)
    for name in "xy":
        set_axis(ax, name, chart[name], was_empty)
    ax.grid(color=chart["grid_colour"], linewidth=0.5)
    ax.set_axisbelow(True)
    ax.tick_params(labelsize=FONT_SIZE)
    texts = [ax.xaxis.label, ax.yaxis.label, *ax.get_xticklabels(), *ax.get_yticklabels()]
    if chart["legend_columns"]:
        handles, labels = ax.get_legend_handles_labels()
        if chart["limit_label"]:
            arrow = r"$\leftarrow$" if chart["sideways"] else r"$\downarrow$"
            handles.append(Line2D([], [], color="black", linestyle="none", marker=arrow))
            labels.append(chart["limit_label"])
        texts += ax.legend(
            handles,
            labels,
            loc="lower center",
            bbox_to_anchor=(0.45, 1),
            ncols=chart["legend_columns"],
            fontsize=FONT_SIZE - 1,
            frameon=False,
            borderaxespad=0,
            columnspacing=1,
            handlelength=2.6,
            handletextpad=0.4,
            labelspacing=0.3,
        ).get_texts()
    find_fonts(texts)
    return ax


def draw_side(ax: Axes, chart: Description, side: Description) -> Any:
    """Returns the image of the gains."""
    half, pixels, (width, height) = chart["half"], chart["pixels"], chart["corner"]
    edge = half * pixels / (pixels - 1)
    image = ax.imshow(
        np.array(side["gains_db"], dtype=float).reshape(pixels, pixels),
        origin="lower",
        extent=(-edge, edge, -edge, edge),
        cmap=LinearSegmentedColormap.from_list("gain", chart["gain_colours"]),
        vmin=chart["gain_range"][0],
        vmax=chart["gain_range"][1],
    )
    starts, ends, ports = (np.reshape(side[name], (-1, 2)) for name in ("starts", "ends", "ports"))
    if width != height:
        room = chart["room_colour"]
        ax.add_patch(Rectangle((-width, -height), 2 * width, 2 * height, fill=False, color=room))
    ax.plot(*ports.T, ".", color=chart["room_colour"], markersize=1)
    ax.plot(*np.stack([starts, ends]).transpose(2, 0, 1), color="black", linewidth=0.5)
    ax.plot(*starts.T, "o", color="black", fillstyle="none", ms=5.5, label=chart["labels"][3])
    ax.plot(*ends.T, "o", color=chart["end_colour"], ms=3.5, label=plain(chart["end_label"]))
    reach, ticks = chart["margin"] * half, [-chart["tick"], 0, chart["tick"]]
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), xticks=ticks, yticks=ticks)
    ax.set_title(side["title"], fontsize=FONT_SIZE, pad=2)
    ax.set_xlabel(chart["labels"][0], fontsize=FONT_SIZE, labelpad=1)
    ax.tick_params(labelsize=FONT_SIZE, length=2, pad=1)
    return image


def draw_map(chart: Description, ax: Axes | None) -> Axes:
    """The two sides and the scale are the `child_axes` of what it returns."""
    avoid_type_3()
    ax = ax or plt.figure(figsize=chart["inches"]).add_axes((0, 0, 1, 1))
    ax.set_axis_off()
    transmit, receive = (ax.inset_axes((left, 0.18, 0.345, 0.62)) for left in (0.115, 0.49))
    draw_side(transmit, chart, chart["sides"][0])
    image = draw_side(receive, chart, chart["sides"][1])
    transmit.set_ylabel(chart["labels"][1], fontsize=FONT_SIZE, labelpad=1)
    receive.tick_params(labelleft=False)
    scale = ax.figure.colorbar(image, cax=ax.inset_axes((0.85, 0.19, 0.02, 0.6)))
    scale.set_label(chart["labels"][2], fontsize=FONT_SIZE, labelpad=0)
    scale.ax.tick_params(labelsize=FONT_SIZE, length=2, pad=1)
    legend = ax.legend(
        *transmit.get_legend_handles_labels(),
        loc="upper center",
        ncols=2,
        fontsize=FONT_SIZE - 1,
        frameon=False,
        borderpad=0,
        borderaxespad=0.2,
    )
    ax.text(
        0.5, 0.88, plain(chart["point"]), ha="center", size=FONT_SIZE - 1, transform=ax.transAxes
    )
    find_fonts(legend.get_texts())
    return ax

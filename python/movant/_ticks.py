"""The ticks of `movant plot`, for whatever range an axis is given later."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, LogLocator, MaxNLocator

from . import _core


def ticks_on(axis: Axis, whole: bool) -> list[tuple[float, str]]:
    low, high = sorted(axis.get_view_interval())
    return _core.ticks(low, high, axis.get_scale() == "log", whole)


class Places(MaxNLocator):
    """It gives way to matplotlib's own once the user sets its parameters."""

    axis: Axis

    def __init__(self, whole: bool, major: bool) -> None:
        super().__init__(steps=[1, 2, 5, 10], integer=whole)
        self.whole, self.major, self.is_set = whole, major, False

    def set_params(self, **parameters: Any) -> None:
        super().set_params(**parameters)
        self.is_set = True

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        if self.axis.get_scale() != "log":
            return super().nonsingular(v0, v1)
        usual = LogLocator()
        usual.set_axis(self.axis)
        return usual.nonsingular(v0, v1)

    def __call__(self) -> Sequence[float]:
        if self.is_set and self.axis.get_scale() == "linear":
            return super().__call__()
        ticks = ticks_on(self.axis, self.whole)
        return [value for value, text in ticks if bool(text) == self.major]


class Numbers(Formatter):
    """For a logarithmic axis."""

    axis: Axis

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = dict(ticks_on(self.axis, False)).get(x) or f"{x:g}"
        return rf"$\mathdefault{{{text}}}$" if "^" in text else text

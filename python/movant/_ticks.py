"""The ticks of `movant plot`, for whatever range an axis is given later."""

from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator

from . import _core


def ticks_on(axis: Axis, whole: bool) -> list[tuple[float, str]]:
    low, high = sorted(axis.get_view_interval())
    return _core.ticks(low, high, axis.get_scale() == "log", whole)


class Places(Locator):
    axis: Axis

    def __init__(self, whole: bool, major: bool) -> None:
        self.whole, self.major = whole, major

    def __call__(self) -> Sequence[float]:
        return [
            value for value, text in ticks_on(self.axis, self.whole) if bool(text) == self.major
        ]


class Numbers(Formatter):
    axis: Axis

    def __init__(self, whole: bool) -> None:
        self.whole = whole

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = dict(ticks_on(self.axis, self.whole)).get(x) or self.fix_minus(f"{x:g}")
        return rf"$\mathdefault{{{text}}}$" if "^" in text else text

"""Checks of users' arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import InputError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def holds_mask(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(holds_mask, value))
    return isinstance(value, np.ma.MaskedArray)


def split_mask(value: Any) -> tuple[Any, Any]:
    """The data, and their mask or None. NumPy drops the masks of arrays within lists."""
    if not holds_mask(value):
        return value, None

    def each(part: Callable[[Any], Any], item: Any) -> Any:
        return [each(part, one) for one in item] if isinstance(item, list | tuple) else part(item)

    def data_of(item: Any) -> Any:
        return item.filled(0) if holds_mask(item) else item

    return each(data_of, value), each(np.ma.getmaskarray, value)


def array_of(name: str, value: ArrayLike, dtype: type | None) -> NDArray[Any]:
    """Refuses masked entries, since what lies under a mask is not data."""
    data, mask = split_mask(value)
    try:
        if dtype is float and np.iscomplexobj(data):
            raise ValueError("it is complex")
        array: NDArray[Any] = np.asarray(data, dtype=dtype)
    except (TypeError, ValueError) as error:
        kind = f"{dtype.__name__} " if dtype else ""
        raise InputError(f"{name} is not an array of {kind}numbers: {error}") from None
    if mask is not None and np.any(mask):
        raise InputError(
            f"{name} has masked entries, but each needs a value; fill them, or leave out their "
            "realizations"
        )
    return array


class Axes:
    """The lengths of named axes, which all the arrays of one object must agree on."""

    def __init__(self, **known: int) -> None:
        self.lengths = {"xy": 2, **known}

    def check(
        self, name: str, value: ArrayLike, dtype: type, axes: str, shared: bool = False
    ) -> NDArray[Any]:
        """A contiguous array. If it may be `shared`, it may lack the realization's axis."""
        names = axes.split()
        array = array_of(name, value, dtype)
        given = array.shape
        if shared and array.ndim == len(names) - 1:
            array = np.broadcast_to(array, (self.lengths.get(names[0], 1), *given))
        wanted = ", ".join(
            "2" if a == "xy" else f"{a}={self.lengths[a]}" if a in self.lengths else a
            for a in names
        )
        if array.ndim != len(names) or any(
            self.lengths.setdefault(a, n) != n for a, n in zip(names, array.shape, strict=True)
        ):
            raise InputError(f"{name} has the shape {given}, but it must be ({wanted})")
        return np.ascontiguousarray(array)

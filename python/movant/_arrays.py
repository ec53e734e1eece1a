"""Checks of users' arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import InputError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


class Axes:
    """The lengths of named axes, which all the arrays of one object must agree on."""

    def __init__(self, **known: int) -> None:
        self.lengths = {"xy": 2, **known}

    def check(
        self, name: str, value: ArrayLike, dtype: type, axes: str, shared: bool = False
    ) -> NDArray[Any]:
        """A contiguous array. If it may be `shared`, it may lack the realization's axis."""
        names = axes.split()
        try:
            if dtype is float and np.iscomplexobj(value):
                raise ValueError("it is complex")
            array: NDArray[Any] = np.asarray(value, dtype=dtype)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{name} is not an array of {dtype.__name__} numbers: {error}"
            ) from None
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

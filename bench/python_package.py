"""The Python package against the command line, and rate_at() against batched NumPy.

Usage, with the package installed: python bench/python_package.py build/movant
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import movant


def seconds(action: Callable[[], Any]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def ratio(first: Callable[[], Any], second: Callable[[], Any]) -> float:
    return statistics.median(seconds(first) / seconds(second) for _ in range(7))


def numpy_rates(channels: movant.Channels, tx: Any, rx: Any) -> Any:
    """Under rzf beams at the default powers, with the better of the uplink on and muted."""
    down, up, leak = channels.matrices(tx, rx)
    down, up, leak = down * 1e13**0.5, up * 1e10**0.5, leak * 1e13**0.5

    def adjoint(matrices: Any) -> Any:
        return matrices.conj().swapaxes(-1, -2)

    beams = np.linalg.solve(down @ adjoint(down) + 4 * np.eye(4), down)
    beams /= 2 * np.linalg.norm(beams, axis=-2, keepdims=True)
    powers = abs(adjoint(down) @ beams) ** 2
    signal = np.diagonal(powers, axis1=-2, axis2=-1)
    rest = 1 + powers.sum(axis=-1) - signal
    disturbed = rest + 1e10 * (abs(channels.inter_user) ** 2).sum(axis=-1)[:, np.newaxis]
    leaked = leak @ beams
    heard = np.eye(4) + up @ adjoint(up) + leaked @ adjoint(leaked)
    shares = (up.conj() * np.linalg.solve(heard, up)).sum(axis=-2).real
    loud = np.log2(1 + signal / disturbed).sum(axis=-1) - np.log2(1 - shares).sum(axis=-1)
    return np.maximum(loud, np.log2(1 + signal / rest).sum(axis=-1)) / 8


def main() -> None:
    command = [sys.argv[1], "run", "-n", "100000", "--backend", "cpu"]
    slower = ratio(
        lambda: movant.run(realizations=100000, backend="cpu", progress=False).realizations,
        lambda: subprocess.run(command, capture_output=True, check=True),
    )
    print(f"run() takes {slower:.2f} times as long as the command line")

    channels = movant.draw(200)
    tx, rx = np.random.default_rng(1).uniform(-2, 2, (2, 200, 256, 4, 2))
    if not np.allclose(
        movant.rate_at(channels, tx, rx), numpy_rates(channels, tx, rx), atol=1e-8, rtol=0
    ):
        sys.exit("rate_at() and NumPy disagree")
    faster = ratio(
        lambda: numpy_rates(channels, tx, rx),
        lambda: movant.rate_at(channels, tx, rx, backend="cpu", threads=1),
    )
    print(f"rate_at() is {faster:.1f} times as fast as NumPy, on one thread")


if __name__ == "__main__":
    main()

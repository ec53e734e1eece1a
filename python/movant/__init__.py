"""Monte Carlo for full-duplex multi-user MIMO with movable antennas.

Arrays are NumPy's, with the realization first. Keyword arguments are scenario keys and run options.

    result = movant.run(schemes=["fp-bsum", "global"], sweep={"antennas": [2, 4]})
    result.plot()
"""

from . import _core
from ._channels import Channels, draw, read_channels
from ._core import InputError, SchemeError
from ._designs import Design, Evaluation, Solution, Violation
from ._keys import Scenario
from ._ray_tracers import from_deepmimo, from_sionna
from ._results import Result, load
from ._running import run
from ._solving import evaluate, rate_at, solve

__version__ = _core.version()
__all__ = [
    "Channels",
    "Design",
    "Evaluation",
    "InputError",
    "Result",
    "Scenario",
    "SchemeError",
    "Solution",
    "Violation",
    "draw",
    "evaluate",
    "from_deepmimo",
    "from_sionna",
    "load",
    "rate_at",
    "read_channels",
    "run",
    "solve",
]

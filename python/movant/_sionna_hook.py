"""Notes how the station and the users were turned when Sionna RT traced.

Sionna's Paths hold angles in the scene's frame, but neither the devices' orientations nor the
scene, which may be changed or gone by the time they are read. So their constructor is wrapped, to
add one attribute. Sionna is slow to import, so this waits until the user imports it.
"""

import contextlib
import functools
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NamedTuple

MODULE = "sionna.rt.path_solvers.paths"


class Device(NamedTuple):
    name: str
    orientation: Any
    frequency: float


def devices_of(paths: Any, transmitter: bool) -> list[Device]:
    """The transmitters or the receivers as they were traced; none if they were not noted."""
    notes: dict[bool, list[Device]] = getattr(paths, "_movant_devices", {})
    return notes.get(transmitter, [])


def lone_device(paths: Any, transmitter: bool) -> Device | None:
    """The only transmitter or receiver as it was traced, if that was noted."""
    devices = devices_of(paths, transmitter)
    return devices[0] if len(devices) == 1 else None


def wrap_paths(module: ModuleType) -> None:
    construct = module.Paths.__init__

    @functools.wraps(construct)
    def noting(paths: Any, *arguments: Any, **keywords: Any) -> None:
        construct(paths, *arguments, **keywords)
        # No trace may fail for this, under any version of Sionna. from_sionna() warns of a gap.
        with contextlib.suppress(Exception):
            scene = arguments[0] if arguments else keywords["scene"]
            frequency = float(scene.frequency[0])
            paths._movant_devices = {
                # A copy, since a device can be turned in place.
                transmitter: [
                    Device(name, type(device.orientation)(device.orientation), frequency)
                    for name, device in devices.items()
                ]
                for transmitter, devices in ((True, scene.transmitters), (False, scene.receivers))
            }

    module.Paths.__init__ = noting


class Watcher:
    """A finder that leaves the finding to the others, and acts once the module has run."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != MODULE:
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (one.find_spec(name, path, target) for one in later if hasattr(one, "find_spec"))
        spec = next(filter(None, specs), None)
        loader: Any = spec and spec.loader
        with contextlib.suppress(AttributeError):
            execute = loader.exec_module

            def execute_and_wrap(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == MODULE and hasattr(module, "Paths"):
                    wrap_paths(module)

            loader.exec_module = execute_and_wrap
        return spec


def watch_sionna() -> None:
    if hasattr(sys.modules.get(MODULE), "Paths"):
        wrap_paths(sys.modules[MODULE])
    else:
        sys.meta_path.insert(0, Watcher())

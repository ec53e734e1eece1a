"""Exports paths traced by Sionna RT as a movant channel file, and checks them against Sionna.

Usage: python3 export_sionna.py channels.json      (needs `pip install sionna-rt`)
On a CPU, Sionna fails with LLVM 14; point DRJIT_LIBLLVM_PATH at a later libLLVM, such as 19.

The base station is unrotated, so its arrays lie in Sionna's y-z plane, which is movant's x-y plane.
Sionna gives an element at x the phase +2 pi d.x at either end of a path, and movant -2 pi d.x.
A downlink user receives h^H w, so its gain is the conjugate of Sionna's. The station receives h
itself, so an uplink direction is the negative of Sionna's.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sionna import rt

STATION = [8.5, 21.0, 27.0]
DOWNLINK_USERS = [[45.0, 90.0, 1.5], [30.0, 70.0, 1.5]]
UPLINK_USERS = [[60.0, 80.0, 1.5], [35.0, 100.0, 1.5]]


def array_of(side: int) -> rt.PlanarArray:
    return rt.PlanarArray(num_rows=side, num_cols=side, pattern="iso", polarization="V")


def trace(scene: rt.Scene, user: list[float], downlink: bool, station_side: int) -> rt.Paths:
    scene.tx_array = array_of(station_side if downlink else 1)
    scene.rx_array = array_of(1 if downlink else station_side)
    scene.add(rt.Transmitter("tx", position=STATION if downlink else user))
    scene.add(rt.Receiver("rx", position=user if downlink else STATION))
    paths = rt.PathSolver()(scene, max_depth=3, synthetic_array=True, seed=1)
    scene.remove("tx")
    scene.remove("rx")
    return paths


def gains_of(paths: rt.Paths) -> NDArray[np.complex128]:
    """Element by path. Unlike paths.a, cir() includes the carrier's phase over the delay."""
    gains, _ = paths.cir(normalize_delays=False, out_type="numpy")
    return np.asarray(gains, dtype=complex).reshape(gains.shape[1] * gains.shape[3], -1)


def export_user(scene: rt.Scene, user: list[float], downlink: bool) -> dict[str, Any]:
    paths = trace(scene, user, downlink, 1)
    zenith = np.ravel((paths.theta_t if downlink else paths.theta_r).numpy())
    azimuth = np.ravel((paths.phi_t if downlink else paths.phi_r).numpy())
    directions = np.column_stack([np.sin(zenith) * np.sin(azimuth), np.cos(zenith)])
    gains = gains_of(paths)[0]
    directions, gains = (directions, gains.conj()) if downlink else (-directions, gains)

    positions = array_of(3).normalized_positions.numpy()[1:].T
    ours = np.exp(-2j * np.pi * positions @ directions.T) @ gains
    theirs = gains_of(trace(scene, user, downlink, 3)).sum(axis=1)
    error = np.linalg.norm((ours.conj() if downlink else ours) - theirs)
    size = np.linalg.norm(theirs)
    print(f"user at {user}: {len(gains)} paths, off by {error / (size or 1):.1e} on a 3 x 3 array")
    if error > 1e-3 * size:
        sys.exit("this does not match Sionna's own channel")
    return {"directions": directions.tolist(), "gains": [[g.real, g.imag] for g in gains]}


def main(output: Path) -> None:
    scene = rt.load_scene(rt.scene.munich)
    scene.frequency = 3.5e9
    realization = {
        "downlink": [export_user(scene, user, True) for user in DOWNLINK_USERS],
        "uplink": [export_user(scene, user, False) for user in UPLINK_USERS],
    }
    channels = {"format": "movant-channels", "version": 1, "realizations": [realization]}
    output.write_text(json.dumps(channels))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

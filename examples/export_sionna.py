"""Traces paths with Sionna RT, and writes them as a movant channel file.

Usage: python3 export_sionna.py channels.json      (needs `pip install sionna-rt`)
On a CPU, Sionna fails with LLVM 14; point DRJIT_LIBLLVM_PATH at a later libLLVM, such as 19.
"""

import sys

from sionna import rt

import movant

STATION = [8.5, 21.0, 27.0]
FACING = [45.0, 85.0, 1.5]
DOWNLINK_USERS = [[45.0, 90.0, 1.5], [30.0, 70.0, 1.5]]
UPLINK_USERS = [[60.0, 80.0, 1.5], [35.0, 100.0, 1.5]]


def trace(users: list[list[float]], downlink: bool) -> rt.Paths:
    scene = rt.load_scene(rt.scene.munich)
    scene.frequency = 3.5e9
    scene.tx_array = scene.rx_array = rt.PlanarArray(
        num_rows=1, num_cols=1, pattern="iso", polarization="V"
    )
    station, user = (rt.Transmitter, rt.Receiver) if downlink else (rt.Receiver, rt.Transmitter)
    scene.add(station("station", position=STATION, look_at=FACING))
    for number, position in enumerate(users):
        scene.add(user(f"user{number}", position=position))
    return rt.PathSolver()(scene, max_depth=3, seed=1)


channels = movant.from_sionna(trace(DOWNLINK_USERS, True), trace(UPLINK_USERS, False))
# A trace has no interference, which would flatter full duplex.
channels = channels.strongest(32).with_interference(si_db=-90, iui_db=-90)
channels.save(sys.argv[1], overwrite=True)

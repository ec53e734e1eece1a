"""from_sionna(), against Sionna RT's own channel matrices."""

import os
from pathlib import Path

import numpy as np
import pytest

import movant

# On a CPU it fails with the LLVM 14 that Debian 12 prefers.
for library in Path("/usr/lib").glob("*/libLLVM-19.so"):
    os.environ.setdefault("DRJIT_LIBLLVM_PATH", str(library))
rt = pytest.importorskip("sionna.rt")

STATION = [[-30.0, 2.0, 12.0]]
USERS = [[20.0, -3.0, 1.5], [35.0, 4.0, 2.0]]


def array_of(side):
    return rt.PlanarArray(num_rows=side, num_cols=side, pattern="iso", polarization="V")


def trace(downlink, side):
    scene = rt.load_scene(rt.scene.simple_street_canyon)
    scene.tx_array, scene.rx_array = (
        array_of(side if downlink else 1),
        array_of(1 if downlink else side),
    )
    for number, position in enumerate(STATION if downlink else USERS):
        scene.add(rt.Transmitter(f"tx{number}", position=position))
    for number, position in enumerate(USERS if downlink else STATION):
        scene.add(rt.Receiver(f"rx{number}", position=position))
    return rt.PathSolver()(scene, max_depth=2, samples_per_src=20000, seed=1)


def test_the_channels_are_sionnas():
    channels = movant.from_sionna([trace(True, 1)] * 2, [trace(False, 1)] * 2)
    assert (np.count_nonzero(channels.downlink_gains, axis=-1) > 2).all()
    positions = array_of(3).normalized_positions.numpy()[1:].T
    down, up, _ = channels.matrices(positions, positions)
    for ours, downlink in ((down[1].conj(), True), (up[1], False)):
        paths = trace(downlink, 3)
        theirs = paths.cir(normalize_delays=False, out_type="numpy")[0].sum(axis=(-1, -2))
        theirs = theirs[:, 0, 0].T if downlink else theirs[0, :, :, 0]
        assert np.linalg.norm(ours - theirs) < 1e-3 * np.linalg.norm(theirs)
        with pytest.raises(movant.InputError, match="one element"):
            movant.from_sionna(paths)

"""from_deepmimo(), against DeepMIMO's own channel matrices."""

from types import SimpleNamespace

import numpy as np
import pytest

import movant

deepmimo = pytest.importorskip("deepmimo")


@pytest.mark.parametrize("rotation", [[0, 0, 0], [10, -25, 130]])
def test_the_channels_are_deepmimos(rotation):
    generator = np.random.default_rng(1)
    ranges = {
        "power": (-110, -80),
        "phase": (-180, 180),
        "delay": (0, 1e-6),
        "aoa_az": (-180, 180),
        "aod_az": (-180, 180),
        "aoa_el": (0, 180),
        "aod_el": (0, 180),
    }
    arrays = {name: generator.uniform(*span, (6, 5)) for name, span in ranges.items()}
    for array in arrays.values():
        array[1, 3:] = array[2] = np.nan
    dataset = deepmimo.Dataset(
        {
            **arrays,
            "rx_pos": np.ones((6, 3)),
            "tx_pos": np.zeros((1, 3)),
            "scene": SimpleNamespace(objects=[]),
        }
    )
    parameters = deepmimo.ChannelParameters(
        freq_domain=False,
        num_paths=4,
        bs_antenna={"shape": np.array([3, 2]), "rotation": np.array(rotation)},
    )
    theirs = dataset.compute_channels(parameters)[:, 0].sum(axis=-1)

    users = np.arange(6).reshape(2, 3)
    positions = [[0.5 * y, 0.5 * z] for z in range(2) for y in range(3)]
    down, up, _ = movant.from_deepmimo(dataset, users, users).matrices(positions, positions)
    expected = theirs[users].swapaxes(1, 2)
    assert abs(expected).max() > 1e-5
    np.testing.assert_allclose(down.conj(), expected, atol=1e-10)
    np.testing.assert_allclose(up, expected, atol=1e-10)
    assert list(movant.solve(movant.from_deepmimo(dataset)).rate > 0) == [
        user != 2 for user in range(6)
    ]

"""from_deepmimo(), against DeepMIMO's own channel matrices."""

from types import SimpleNamespace

import numpy as np
import pytest

import movant

deepmimo = pytest.importorskip("deepmimo")


def dataset_of(paths=5):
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
    arrays = {name: generator.uniform(*span, (6, paths)) for name, span in ranges.items()}
    for array in arrays.values():
        array[1, 3:] = array[2] = np.nan
    return deepmimo.Dataset(
        {
            **arrays,
            "rx_pos": np.ones((6, 3)),
            "tx_pos": np.zeros((1, 3)),
            "scene": SimpleNamespace(objects=[]),
        }
    )


def parameters_of(rotation, pattern="isotropic", num_paths=4):
    return deepmimo.ChannelParameters(
        freq_domain=False,
        num_paths=num_paths,
        bs_antenna={
            "shape": np.array([3, 2]),
            "rotation": np.array(rotation),
            "radiation_pattern": pattern,
        },
    )


def matrices_of(dataset, parameters=None):
    return dataset.compute_channels(parameters)[:, 0].sum(axis=-1)


def assert_same(dataset, theirs):
    users = np.arange(6).reshape(2, 3)
    positions = [[0.5 * y, 0.5 * z] for z in range(2) for y in range(3)]
    down, up, _ = movant.from_deepmimo(dataset, users, users).matrices(positions, positions)
    expected = theirs[users].swapaxes(1, 2)
    assert abs(expected).max() > 1e-5
    np.testing.assert_allclose(down.conj(), expected, atol=1e-10)
    np.testing.assert_allclose(up, expected, atol=1e-10)


@pytest.mark.parametrize("pattern", ["isotropic", "halfwave-dipole"])
@pytest.mark.parametrize(
    "rotation", [[0, 0, 0], *np.random.default_rng(2).uniform(-180, 180, (3, 3))]
)
def test_the_channels_are_deepmimos(rotation, pattern):
    dataset = dataset_of()
    assert_same(dataset, matrices_of(dataset, parameters_of(rotation, pattern)))
    assert list(movant.solve(movant.from_deepmimo(dataset)).rate > 0) == [
        user != 2 for user in range(6)
    ]


@pytest.mark.parametrize(
    "turn",
    [
        lambda dataset: dataset.set_channel_params(parameters_of([5, 40, 70], "halfwave-dipole")),
        lambda dataset: dataset.ch_params.bs_antenna.update({"rotation": np.array([5, 40, 70])}),
        lambda dataset: dataset.bs_look_at([10, 20, -15]),
    ],
)
def test_a_station_that_is_turned_later_is_followed(turn):
    dataset = dataset_of()
    before = matrices_of(dataset, parameters_of([0, 0, 0], "halfwave-dipole"))
    turn(dataset)
    after = matrices_of(dataset_of(), dataset.ch_params)
    assert abs(after - before).max() > 1e-5
    assert_same(dataset, after)


def test_reading_leaves_deepmimos_later_channels_alone():
    dataset, parameters = dataset_of(), parameters_of([5, 40, 70], "halfwave-dipole")
    movant.from_deepmimo(dataset)
    np.testing.assert_array_equal(
        matrices_of(dataset, parameters), matrices_of(dataset_of(), parameters)
    )


def test_what_is_left_out_is_said(capsys):
    dataset = dataset_of(1100)
    power = 10 ** (np.asarray(dataset.power)[0] / 10)
    movant.from_deepmimo(dataset, [[0]])
    share = 100 * power[25:].sum() / power.sum()
    assert f"num_paths of 25 loses {share:.3g}%" in capsys.readouterr().err
    dataset.ch_params.num_paths = 1100
    dataset.ch_params.ue_antenna.shape = np.array([2, 1])
    with pytest.warns(UserWarning, match="ue_antenna"):
        channels = movant.from_deepmimo(dataset, [[0]])
    assert capsys.readouterr().err == ""
    assert np.count_nonzero(channels.downlink_gains) == 1100
    assert movant.solve(channels.strongest(1024), "fpas", threads=1, noise_dbm=-70).rate[0] > 0


def test_a_wrong_kind_of_object_is_told_the_right_one():
    dataset = dataset_of()
    for one in ([dataset], deepmimo.MacroDataset([dataset])):
        assert len(movant.from_deepmimo(one)) == 6
    for wrong, advice in (
        (deepmimo.MacroDataset([dataset, dataset]), r"2 pairs.*dataset\[0\]"),
        ([dataset, dataset], r"2 pairs.*dataset\[0\]"),
        (dataset.compute_channels(parameters_of([0, 0, 0])), r"deepmimo.load\(\)"),
        (dataset.ch_params, "a Dataset of DeepMIMO 4, not ChannelParameters"),
    ):
        with pytest.raises(movant.InputError, match=advice):
            movant.from_deepmimo(wrong)
    for reader in (movant.Channels, movant.from_sionna, movant.solve):
        for wrong in (dataset, deepmimo.MacroDataset([dataset, dataset])):
            with pytest.raises(movant.InputError, match="from_deepmimo"):
                reader(wrong)
    with pytest.raises(movant.InputError, match="downlink has masked entries"):
        movant.from_deepmimo(dataset, np.ma.masked_equal([[0, 1]], 1))


def test_a_user_moves_as_the_elements_of_its_array_lie():
    dataset = dataset_of()
    parameters = parameters_of([10, 20, 30])
    parameters.ue_antenna.update({"shape": np.array([2, 2]), "rotation": np.array([40, -25, 70])})
    theirs = dataset.compute_channels(parameters).sum(axis=-1)[:, :, 0]
    users = np.arange(6)[:, np.newaxis]
    with pytest.warns(UserWarning, match="only the first of ue_antenna"):
        channels = movant.from_deepmimo(dataset, users, users)
    for element, place in enumerate([[0.5 * y, 0.5 * z] for z in range(2) for y in range(2)]):
        down, up, _ = channels.at_user_positions([place], [place]).matrices([[0, 0]], [[0, 0]])
        np.testing.assert_allclose(down[:, 0, 0].conj(), theirs[:, element], atol=1e-10)
        np.testing.assert_allclose(up[:, 0, 0], theirs[:, element], atol=1e-10)

"""Channels: added interference, the strongest paths, masks, and objects of the wrong kind."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import movant
from movant._paths import PATH_LIMIT

USERS = ("downlink_gains", "downlink_directions", "uplink_gains", "uplink_directions")
SI = ("si_response", "si_rx_directions", "si_tx_directions")
ALL = (*USERS, *SI, "inter_user")
PLACES = np.array([[0, 0], [0.6, 0], [0, 0.7], [0.8, 0.9]])


def arrays_of(channels, names=ALL):
    return {name: getattr(channels, name).copy() for name in names}


def only(channels, *names):
    return movant.Channels(**arrays_of(channels, names))


def assert_equal(one, other):
    for name in ALL:
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name), name)


def rates(channels):
    return movant.solve(channels, "fpas", threads=1).rate


@pytest.mark.parametrize(
    "keys", [{}, {"si_db": -70, "iui_db": -80, "si_paths": 3, "seed": 7, "directions": "disc"}]
)
def test_interference_is_a_runs_own(keys):
    full = movant.draw(6, downlink_users=2, uplink_users=3, **keys)
    bare = only(full, *USERS)
    assert_equal(bare.with_interference(**keys), full)
    assert_equal(bare.with_interference(scenario={"users": 9, **keys}), full)
    part = bare[[5, 2]].strongest(8).with_interference(**keys)
    assert_equal(part, full[[5, 2]])
    assert list(part.realizations) == [5, 2]
    assert not bare.inter_user.any() and bare.si_response.size == 0


def test_interference_that_is_there_is_kept():
    full, other = movant.draw(2), movant.draw(2, seed=9)
    for own, drawn, key in ((SI, ["inter_user"], "si_db"), (["inter_user"], SI, "iui_db")):
        some = only(full, *USERS, *own)
        expected = movant.Channels(**arrays_of(full) | arrays_of(other, drawn))
        assert_equal(some.with_interference(seed=9), expected)
        with pytest.raises(movant.InputError, match=f"{key}: the channels already have"):
            some.with_interference(**{key: -80})
    with pytest.raises(movant.InputError, match="already have self-interference and inter-user"):
        full.with_interference()


def test_interference_refuses_what_it_would_ignore():
    bare = only(movant.draw(1), *USERS)
    with pytest.raises(movant.InputError, match="but not noise_dbm"):
        bare.with_interference(noise_dbm=-80)
    Path("swept.toml").write_text("[sweep]\nsi_db = [-90, -80]\n")
    with pytest.raises(movant.InputError, match="sweeps si_db"):
        bare.with_interference(scenario="swept.toml")


def test_each_user_keeps_its_own_strongest_paths(capsys):
    directions = np.linspace(-1, 1, 16).reshape(1, 2, 4, 2)
    gains = np.array([[[1, 3j, 0, -4], [2, 1, 2j, np.nan]]])
    channels = movant.Channels(gains, directions, 2 * gains[:, :1], directions[:, :1])
    kept = channels.strongest(2)
    np.testing.assert_array_equal(kept.downlink_gains, [[[3j, -4], [2, 2j]]])
    np.testing.assert_array_equal(
        kept.downlink_directions[0], [directions[0, 0, [1, 3]], directions[0, 1, [0, 2]]]
    )
    np.testing.assert_array_equal(kept.uplink_gains, [[[6j, -8]]])
    shares = [float(share) for share in re.findall(r"([\d.]+)%", capsys.readouterr().err)]
    assert shares == pytest.approx([100 * 6 / 139, 100 / 9], rel=5e-3)
    assert_equal(channels.strongest(9), channels)
    assert "loses 0%" in capsys.readouterr().err
    for wrong in (0, -1, 0.9, True, "2"):
        with pytest.raises(movant.InputError, match="whole number"):
            channels.strongest(wrong)
    channels.downlink_gains[0, 1, 1] = np.nan
    with pytest.raises(movant.InputError, match=r"downlink_gains\[0, 1, 1\] is not finite"):
        channels.strongest(2)


def test_too_many_paths_are_refused_with_the_remedy_unless_they_are_faint(shell):
    assert PATH_LIMIT == json.loads(shell("movant", "info", "--json"))["limits"]["paths"]
    generator = np.random.default_rng(0)
    gains = np.r_[1e-9 * np.exp(2j * np.pi * generator.random(3000)), 1e-5]
    channels = movant.Channels(gains[None, None], generator.uniform(-0.7, 0.7, (1, 1, 3001, 2)))
    right = pytest.approx([np.log2(1 + 10 * 4 * 1e-10 / 1e-12)], abs=0.02)
    with pytest.warns(UserWarning, match=r"strongest 1024 paths.* loses 0\.00198%"):
        assert rates(channels) == right
    louder = channels[0]
    louder.downlink_gains[..., :3000] *= 3
    for use in (rates, lambda many: many.save("c.json"), lambda many: movant.run(channels=many)):
        with pytest.raises(movant.InputError, match=r"3001 paths.*strongest\(1024\)"):
            use(louder)
    assert rates(channels.strongest(1024)) == right
    channels.downlink_gains[..., : 3001 - 1024] = 0  # padding does not count
    assert rates(channels) == right


def without_masked(arrays, name):
    """The mask for an array, and plain arrays that mean the same."""
    mask = np.zeros(arrays[name].shape, bool)
    plain = {key: array.copy() for key, array in arrays.items()}
    if name in USERS:
        mask[(slice(None), slice(None), 1, 0)[: mask.ndim]] = True
        for key in USERS:
            if key[:2] == name[:2]:
                plain[key] = np.delete(plain[key], 1, 2)
    elif name.endswith("_directions"):
        mask[:, 1, 0] = True
        plain[name] = np.delete(plain[name], 1, 1)
        plain["si_response"] = np.delete(plain["si_response"], 1, 1 if "rx" in name else 2)
    else:
        mask[:, 1] = True
        plain[name][mask] = 0
    return mask, plain


@pytest.mark.parametrize("name", ALL)
def test_what_is_masked_is_absent(name):
    arrays = arrays_of(movant.draw(2, users=2, si_db=-70, iui_db=-70))
    arrays["si_response"] += 1e-4  # so that a row differs from a column
    mask, plain = without_masked(arrays, name)
    masked = np.ma.array(np.where(mask, 0.5, arrays[name]), mask=mask)
    expected = movant.Channels(**plain)
    assigned = movant.Channels(**arrays)
    setattr(assigned, name, masked)
    nested = [list(rows) for rows in masked]
    built = [movant.Channels(**arrays | {name: value}) for value in (masked, nested)]
    design = movant.solve(expected, "fpas", threads=1)
    for channels in (*built, assigned, assigned[:], assigned.strongest(8)):
        np.testing.assert_allclose(movant.evaluate(channels, design).rate, design.rate, rtol=1e-3)
        for ours, right in zip(
            channels.matrices(PLACES, PLACES), expected.matrices(PLACES, PLACES), strict=True
        ):
            np.testing.assert_allclose(ours, right, atol=1e-15)
    assert (masked.data[mask] == 0.5).all()


def test_a_mask_may_serve_every_realization():
    shared = np.ma.masked_equal([[1e-5, 7], [7, 2e-5]], 7)
    channels = movant.Channels(**arrays_of(movant.draw(3, users=2), USERS), inter_user=shared)
    np.testing.assert_array_equal(channels.inter_user, [np.diag([1e-5, 2e-5])] * 3)


def test_a_masked_start_is_no_start():
    arrays = arrays_of(movant.draw(2))
    start = np.ma.array([PLACES, PLACES])
    start[1] = np.ma.masked
    kept = movant.Channels(**arrays, tx_start=start).tx_start
    np.testing.assert_array_equal(kept, [PLACES, PLACES * np.nan])
    start[0, 2] = np.ma.masked
    with pytest.raises(movant.InputError, match="tx_start is masked in part"):
        movant.Channels(**arrays, tx_start=start)


@pytest.mark.parametrize(
    "name", ["tx_positions", "rx_positions", "tx_beamformer", "rx_beamformer", "uplink_power_w"]
)
def test_a_masked_design_is_refused(name):
    channels = movant.draw(2, users=2)
    design = movant.solve(channels, "fpas", threads=1)
    array = np.ma.array(getattr(design, name))
    setattr(design, name, array)
    np.testing.assert_allclose(movant.evaluate(channels, design).rate, design.rate, rtol=1e-3)
    array[1, 0] = np.ma.masked
    for value in (array, list(array)):
        setattr(design, name, value)
        for use in (movant.evaluate, movant.solve):
            with pytest.raises(movant.InputError, match=f"{name} has masked entries"):
                use(channels, design)


def test_matrices_refuses_masked_positions():
    with pytest.raises(movant.InputError, match="rx_positions has masked entries"):
        movant.draw(1).matrices(PLACES, np.ma.masked_equal(PLACES, 0.6))


OLD_PATHS = type("Paths", (), {"__module__": "sionna.rt.paths", "apply_doppler": None})()
OLD_DATASET = [{"user": {"paths": np.array([{"num_paths": 1}])}, "basestation": {}}]


@pytest.mark.parametrize(
    ("reader", "wrong", "advice"),
    [
        (movant.from_sionna, OLD_PATHS, "Sionna 0.x; trace with sionna-rt 1.0"),
        (movant.from_sionna, np.ones((1, 2, 3)), r"PathSolver.*not ndarray: movant.Channels\("),
        (movant.from_sionna, [], "empty list"),
        (movant.from_sionna, None, "needs the Paths"),
        (movant.from_sionna, "paths.mat", "read_channels"),
        (movant.from_deepmimo, OLD_DATASET, "needs version 4"),
        (movant.from_deepmimo, OLD_DATASET * 2, "needs version 4"),
        (movant.from_deepmimo, OLD_DATASET[0], "needs version 4"),
        (movant.from_deepmimo, "asu_campus_3p5", r"deepmimo.load\('asu_campus_3p5'\)"),
        (movant.from_deepmimo, None, "Dataset of DeepMIMO 4, not NoneType"),
        (movant.Channels, OLD_DATASET, "needs version 4"),
        (movant.Channels, Path("c.mat"), "read_channels"),
        (movant.Channels, {"downlink_gains": [[[1]]]}, r"Channels\(\*\*arrays\)"),
        (movant.Channels, 100, r"draw\(\)"),
        (movant.Channels, movant.draw(1), "no converting"),
        (movant.Channels, np.ones((5, 4, 2)), "not matrices"),
        (movant.solve, "c.mat", "read_channels"),
    ],
)
def test_a_wrong_kind_of_object_is_told_the_right_one(reader, wrong, advice):
    with pytest.raises(movant.InputError, match=advice):
        reader(wrong)

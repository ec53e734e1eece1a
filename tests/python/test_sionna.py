"""from_sionna(), against Sionna RT's own channel matrices."""

import os
import sys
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

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def array_of(side, pattern="iso"):
    return rt.PlanarArray(num_rows=side, num_cols=side, pattern=pattern, polarization="V")


def scene_of(
    downlink, side=1, *, users=USERS, at=STATION[0], names="ab", file=None, pattern="iso", **turn
):
    scene = rt.load_scene(file)
    arrays = array_of(side, pattern), array_of(1)
    scene.tx_array, scene.rx_array = arrays if downlink else arrays[::-1]
    station, user = (rt.Transmitter, rt.Receiver) if downlink else (rt.Receiver, rt.Transmitter)
    scene.add(station(names[0], position=at, **turn))
    for number, position in enumerate(users):
        scene.add(user(f"{names[1]}{number}", position=position, orientation=[0.4, 0.2, -0.3]))
    return scene


def solved(scene, max_depth=0, **options):
    return rt.PathSolver()(scene, max_depth=max_depth, samples_per_src=20000, seed=1, **options)


def sight(downlink, **options):
    return solved(scene_of(downlink, **options))


def street(downlink, side=1, **options):
    return solved(scene_of(downlink, side, file=rt.scene.simple_street_canyon, **options), 2)


def assert_same(channels, paths, downlink):
    """As the matrices of a trace with a 3 x 3 array."""
    positions = array_of(3).normalized_positions.numpy()[1:].T
    down, up, _ = channels.matrices(positions, positions)
    theirs = paths.cir(normalize_delays=False, out_type="numpy")[0].sum(axis=(-1, -2))
    ours, theirs = (down[0].conj(), theirs[:, 0, 0].T) if downlink else (up[0], theirs[0, :, :, 0])
    assert np.linalg.norm(ours - theirs) < 1e-3 * np.linalg.norm(theirs)


def read(paths, downlink):
    return movant.from_sionna(**{"downlink" if downlink else "uplink": paths})


def test_each_trace_has_sionnas_channels_for_its_own_orientation():
    angles = np.random.default_rng(1).uniform(-np.pi, np.pi, (2, 3, 3)).tolist()
    turns = [
        [{}, {"look_at": USERS[1], "pattern": "tr38901"}, *({"orientation": one} for one in link)]
        for link in angles
    ]
    with pytest.warns(UserWarning, match="stations differ in orientation$"):
        channels = movant.from_sionna(
            [street(True, **turn) for turn in turns[0]],
            [street(False, **turn) for turn in turns[1]],
        )
    assert (np.count_nonzero(channels.downlink_gains, axis=-1) > 2).all()
    for downlink, link in zip((True, False), turns, strict=True):
        for number, turn in enumerate(link):
            assert_same(channels[number], street(downlink, 3, **turn), downlink)


@pytest.mark.parametrize("synthetic", [True, False])
def test_the_orientation_is_that_at_the_time_of_the_trace(synthetic):
    scene = scene_of(True, orientation=[1.0, 0.3, 0.0])
    paths = solved(scene, synthetic_array=synthetic)
    scene.get("a").orientation.x += 1
    assert_same(movant.from_sionna(paths), sight(True, side=3, orientation=[1.0, 0.3, 0.0]), True)


def test_zero_forcing_on_sionnas_array_keeps_its_rate():
    facing = {
        "at": [0.0, 0.0, 10.0],
        "users": [[-15.0, 60.0, 1.5], [15.0, 60.0, 1.5]],
        "orientation": [np.pi / 2, np.pi / 12, 0.0],
    }
    gains = sight(True, side=2, **facing).cir(normalize_delays=False, out_type="numpy")[0]
    h = gains.sum(axis=(-1, -2))[:, 0, 0].astype(complex) / 1e-6
    w = np.linalg.pinv(h)
    w *= np.sqrt(10) / np.linalg.norm(w)
    design = movant.Design(array_of(2).normalized_positions.numpy()[1:].T, tx_beamformer=w)
    rate = movant.evaluate(movant.from_sionna(sight(True, **facing)), design).rate[0]
    assert rate == pytest.approx(np.log2(1 + abs(np.diag(h @ w)) ** 2).mean(), abs=1e-3)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ("import movant; from sionna import rt; paths = trace()", "0 0"),
        ("from sionna import rt; import movant; paths = trace()", "0 0"),
        ("from sionna import rt; paths = trace(); import movant", "1 1"),
    ],
)
def test_any_order_of_imports_is_right_or_warns(shell, steps, expected):
    script = f"""
import warnings
def trace():
    scene = rt.load_scene()
    scene.tx_array = scene.rx_array = rt.PlanarArray(
        num_rows=1, num_cols=1, pattern="iso", polarization="V")
    scene.add(rt.Transmitter("a", position=[0, 0, 0], look_at=[0, 9, 0]))
    scene.add(rt.Receiver("b", position=[0, 9, 0]))
    return rt.PathSolver()(scene, max_depth=0)
{steps}
with warnings.catch_warnings(record=True) as heard:
    across = movant.from_sionna(paths).downlink_directions[0, 0, 0, 0]
print(round(across), sum("import movant before" in str(one.message) for one in heard))
"""
    assert shell(sys.executable, "-c", script).strip() == expected


def test_a_trace_without_paths_has_blocked_users():
    channels = movant.from_sionna([sight(True), solved(scene_of(True), los=False)])
    assert list(movant.solve(channels, "fpas", threads=1).rate > 0) == [True, False]


@pytest.mark.parametrize("downlink", [True, False])
def test_the_wrong_direction_is_told_from_one_link(downlink):
    advice = f"pass them as {'downlink' if downlink else 'uplink'}="
    one = {"users": USERS[:1]}
    for paths in (sight(downlink), sight(downlink, names=("BS-1", "ue"), **one)):
        assert len(read(paths, downlink)) == 1
        with pytest.raises(movant.InputError, match=advice):
            read(paths, not downlink)
    walk = [sight(downlink, users=[[x, 0.0, 12.0]]) for x in (10.0, 20.0)]
    for paths, sign in ((sight(downlink, **one), "is lower"), (walk, "moves")):
        read(paths, downlink)
        with pytest.warns(UserWarning, match=f"{sign}.*{advice}"):
            read(paths, not downlink)
    read(sight(downlink, users=[[0.0, 0.0, 100.0]], names=("station", "drone")), downlink)


def test_the_wrong_direction_is_told_from_both_links():
    down, up = ([sight(downlink, users=[user]) for user in USERS] for downlink in (True, False))
    for pair in ((down[0], down[0]), (down[0], down[1]), (up[0], up[0]), (up[0], up[1])):
        with pytest.raises(movant.InputError, match="same direction"):
            movant.from_sionna(*pair)
    with pytest.raises(movant.InputError, match="swapped"):
        movant.from_sionna(up[0], down[1])
    with pytest.raises(movant.InputError, match="2 realizations, but uplink has 1"):
        movant.from_sionna(down, up[:1])
    beside = sight(False, users=USERS[:1], at=[-30.0, 2.5, 12.0])
    for uplink in (*up, beside):
        assert movant.from_sionna(down[0], uplink).uplink_gains.all()


def test_links_of_different_stations_draw_a_warning():
    uplink = scene_of(False, at=[-30.0, 40.0, 12.0])
    uplink.frequency = 28e9
    with pytest.warns(UserWarning, match="stations differ in frequency and place$"):
        movant.from_sionna(sight(True), solved(uplink))


def test_a_wrong_kind_of_object_is_told_the_right_one():
    paths = sight(True)
    for wrong, advice in (
        (scene_of(True), r"PathSolver\(\)\(scene\)"),
        (paths.cir(), "Paths themselves"),
        (paths.cir(out_type="numpy"), "Paths themselves"),
        ([paths.cir(out_type="numpy")], "Paths themselves"),
        (paths.a, "Paths themselves"),
    ):
        for reader in (movant.from_sionna, movant.Channels):
            with pytest.raises(movant.InputError, match=advice):
                reader(wrong)
    for reader in (movant.Channels, movant.from_deepmimo, movant.solve):
        with pytest.raises(movant.InputError, match="from_sionna"):
            reader(paths)
    with pytest.raises(movant.InputError, match="one element"):
        movant.from_sionna(sight(True, side=2))


def test_the_example_writes_channels_with_interference(shell, source):
    shell(sys.executable, source / "examples/export_sionna.py", "city.json")
    channels = movant.read_channels("city.json")
    assert channels.si_response.any() and channels.inter_user.all()
    assert channels.downlink_gains.any(axis=-1).all() and channels.uplink_gains.any(axis=-1).all()


@pytest.mark.parametrize("downlink", [True, False])
def test_a_user_moves_as_the_elements_of_its_array_lie(downlink):
    scene = scene_of(downlink, file=rt.scene.simple_street_canyon)
    scene.get("b1").orientation = [-1.0, 0.5, 0.8]
    channels = read(solved(scene, 2), downlink)
    setattr(scene, "rx_array" if downlink else "tx_array", array_of(2))
    theirs = solved(scene, 2).cir(normalize_delays=False, out_type="numpy")[0].sum(axis=(-1, -2))
    theirs = theirs[:, :, 0, 0] if downlink else theirs[0, 0]
    for element, place in enumerate(array_of(2).normalized_positions.numpy()[1:].T):
        moved = channels.at_user_positions([place, place], [place, place])
        down, up, _ = moved.matrices([[0, 0]], [[0, 0]])
        ours = down[0, 0].conj() if downlink else up[0, 0]
        np.testing.assert_allclose(ours, theirs[:, element], rtol=1e-3)

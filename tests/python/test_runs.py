"""run(), load() and the figures, against the command line."""

import _thread
import json
import signal
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import movant


def test_a_run_gives_the_command_lines_numbers(shell):
    shell(
        *"movant run -n 50 --seed 3 --scheme fp-bsum,global:label==G --set users=1 -o cli".split(),
        "--sweep=antennas=2,3",
        "--sweep=weights=1,1;2,1.5",
        "--sweep=duplex=full,tdd",
    )
    result = movant.run(
        schemes=["fp-bsum", "global:label==G"],
        realizations=50,
        seed=3,
        users=1,
        sweep={
            "antennas": np.arange(2, 4),
            "weights": [[1, 1], (2, 1.5)],
            "duplex": ["full", "tdd"],
        },
    )
    stored = movant.load("cli")
    pd.testing.assert_frame_equal(result.realizations, stored.realizations, check_exact=True)
    pd.testing.assert_frame_equal(
        result.summary.drop(columns="seconds"),
        stored.summary.drop(columns="seconds"),
        check_exact=True,
    )
    assert list(result.realizations) == list(pd.read_csv("cli/realizations.csv"))
    assert set(result.summary.scheme) == {"fp-bsum", "=G"}
    assert "rate ± 95%" in repr(result)


def test_the_module_is_the_command(shell):
    options = ["run", "-n", "20", "--json"]
    ours, programs = shell(sys.executable, "-m", "movant", *options), shell("movant", *options)
    assert json.loads(ours)["points"][0]["rate"] == json.loads(programs)["points"][0]["rate"]


def test_a_folder_keeps_its_channels_and_can_be_extended(shell):
    channels = movant.draw(12, users=2)
    first = movant.run(channels=channels, out="o", realizations=5, save=["solutions"])
    longer = movant.run(out="o", resume=True, realizations=12)
    assert list(longer.realizations.rate) == list(
        movant.run(users=2, realizations=12).realizations.rate
    )
    assert list(first.realizations.rate) == list(longer.realizations.rate[:5])
    assert "fp-bsum" in shell("movant", "run", "o")


def test_results_of_release_0_1_load(source):
    result = movant.load(source / "tests/stored/version-1/run")
    assert len(result.realizations) == 4
    assert result.plot().get_xlabel() == "Weighted sum rate (bit/s/Hz)"


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: movant.run(antenas=2), "'antennas'"),
        (lambda: movant.run(antennas=2.5), "whole number"),
        (lambda: movant.run(backend="gpu"), "backend"),
        (lambda: movant.run(threads="two"), "threads"),
        (lambda: movant.run(schemes=[3]), "schemes"),
        (lambda: movant.run(sweep=["antennas"]), "sweep"),
        (lambda: movant.run(save="everything"), "save"),
        (lambda: movant.run(channels=np.zeros(3)), "movant.Channels"),
        (lambda: movant.run("absent.toml"), "absent.toml"),
        (lambda: movant.load("absent"), "summary.json"),
        (lambda: movant.run(realizations=2).plot(x="antennas"), "does not sweep"),
    ],
)
def test_bad_input_is_a_value_error(call, named):
    with pytest.raises(ValueError, match=named) as raised:
        call()
    assert raised.type is movant.InputError


def test_other_threads_go_on_and_ctrl_c_stops_a_run():
    def interrupt_once_rows_are_saved():
        while (
            not Path("o/realizations.csv").exists()
            or Path("o/realizations.csv").stat().st_size < 999
        ):
            time.sleep(0.01)
        _thread.interrupt_main()

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Thread(target=interrupt_once_rows_are_saved).start()
    with pytest.raises(KeyboardInterrupt):
        movant.run(realizations=10**9, out="o")
    assert list(pd.read_csv("o/realizations.csv").rate[:3].round(9)) == list(
        movant.run(realizations=3).realizations.rate.round(9)
    )
    with pytest.raises(movant.InputError, match="not finished"):
        movant.load("o")


def test_ctrl_c_stops_a_long_batch_and_keeps_the_rows_before_it():
    def interrupt_once_rows_are_saved():
        rows = Path("o/realizations.csv")
        while not rows.exists() or len(rows.read_text().splitlines()) < 3:
            time.sleep(0.01)
        time.sleep(0.1)
        _thread.interrupt_main()

    threading.Thread(target=interrupt_once_rows_are_saved).start()
    with pytest.raises(KeyboardInterrupt):
        movant.run(
            schemes="pso:particles=1000",
            sweep={"swarm_iterations": [0, 4000]},
            paths=1024,
            antennas=8,
            realizations=2,
            threads=1,
            out="o",
        )
    assert list(pd.read_csv("o/realizations.csv").swarm_iterations) == [0, 0]


def test_a_moving_scheme_solves_its_own_beams_at_its_positions():
    channels = movant.draw(realizations=4)
    moved = movant.solve(channels, "fp-bsum")
    levelled = movant.solve(channels, "fp-bsum:beams=best")
    placed = movant.solve(channels, movant.Design(moved.tx_positions, moved.rx_positions))
    assert list(levelled.rate) == list(placed.rate) != list(moved.rate)


def test_progress_and_warnings_are_shown(capsys):
    def slow(channels, scenario):
        time.sleep(0.25)
        return movant.Design([[0, 0]], [[0, 0]])

    with pytest.warns(UserWarning, match="did you mean 1:1:3"):
        movant.run(
            schemes=slow,
            realizations=24,
            batch=8,
            antennas=1,
            sweep={"paths": "1:3:1"},
            progress=True,
        )
    assert "/24" in capsys.readouterr().err


def test_a_notice_is_a_warning_by_its_kind_and_not_by_its_words(capsys, recwarn):
    channels = movant.draw(2)
    channels.save("warning: none.json")
    movant.read_channels("warning: none.json")
    assert not recwarn
    assert capsys.readouterr().err.startswith("movant: warning: none.json: ")
    channels.uplink_gains[0, 0, 0] = 1e3
    channels.save("loud.json")
    with pytest.warns(UserWarning, match=r"^loud.json: a path has a gain of \+60 dB"):
        movant.solve(movant.read_channels("loud.json"), precision="double")
    assert "backend" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("scenario", "keys"),
    [
        ({"tx_antennas": 2}, {"antennas": 3}),
        ({"antennas": 2}, {"tx_antennas": 3}),
        ({"users": 1, "weights": [1, 3]}, {"uplink_share": 0.5}),
        ({"angle_error_deg": 2}, {"angle_error_rad": 0.1}),
    ],
)
def test_keys_outrank_a_mapping_as_they_do_a_file(shell, scenario, keys):
    Path("s.toml").write_text("".join(f"{key} = {value}\n" for key, value in scenario.items()))
    settings = [f"--set={key}={value}" for key, value in keys.items()]
    expected = json.loads(shell("movant", "run", "s.toml", "-n", "1", "--json", *settings))
    assert movant.run(scenario, realizations=1, **keys).details["settings"] == expected["settings"]


def test_a_mapping_gives_what_the_arguments_leave_out():
    movant.draw(3, users=1).save("three.json")
    result = movant.run({"schemes": "fpas", "channels": "three.json"})
    assert list(result.realizations["scheme"]) == ["fpas"] * 3
    assert len(movant.draw(scenario={"realizations": 5})) == 5
    assert len(movant.run({"channels": "three.json"}, channels=movant.draw(2)).realizations) == 2


def test_a_key_that_is_none_hides_the_mappings():
    result = movant.run({"tx_antennas": 2}, antennas=None, realizations=1)
    assert result.details["settings"]["tx_antennas"] == 4


def test_a_scenario_has_the_keys_that_are_not_set():
    scenario = movant.Scenario(region=3, angle_error_deg=2, seed=5)
    assert (scenario.region_width, scenario.angle_error_rad, scenario.angle_error_deg) == (3, 0, 2)
    assert scenario.weights is scenario.uplink_share is scenario.downlink_noise_dbm is None
    assert not {"realizations", "schemes", "weights", "antennas"} & scenario.keys()


def test_figures_choose_their_axes():
    result = movant.run(
        schemes="fpas,fp-bsum",
        realizations=8,
        sweep={"gain_error_variance": [1e-4, 1e-3, 1e-2, 0.1], "antennas": [2, 3]},
    )
    ax = result.plot()
    assert (ax.get_xscale(), len(ax.get_legend().get_texts())) == ("log", 4)
    ax = result.plot("antennas", "uplink_rate", gain_error_variance=0.1)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (
        "Antennas on each side",
        "Weighted uplink rate (bit/s/Hz)",
    )
    assert all(tick == round(tick) for tick in ax.get_xticks())
    expected = result.summary.query(
        "scheme == 'fpas' and gain_error_variance == 0.1"
    ).uplink_rate_mean
    assert list(ax.lines[0].get_ydata()) == list(expected)

"""The installed package, as a user would call it. .ci/python builds the wheel and runs these."""

import importlib.util
import math
import os
import signal
import subprocess
import sys
import time
import types
from pathlib import Path

import numpy
import pandas
import pytest

import sweep

SLOW = {
    "model": "logistic",
    "grid": {"r": {"from": 3.6, "to": 4, "count": 1_000_000}},
    "longrun": {"transient": 100_000, "observe": 0, "measure": ["final"], "early_exit": False},
    "output": {"part_points": 1024},
}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def ricker(tmp_path_factory):
    study = {"model": "ricker", "grid": {"r": numpy.linspace(1, 3, 200)}}
    return sweep.run(study, out=tmp_path_factory.mktemp("ricker"), threads=2)


def test_a_dict_with_numpy_values_runs_and_its_numbers_keep_every_bit(ricker):
    points = ricker.table("points")
    assert ricker.summary["points"] == 200
    assert list(points.columns[:3]) == ["model", "point", "r"]
    assert (points["r"].to_numpy() == numpy.linspace(1, 3, 200)).all()
    assert (points["attractor"][points["r"] < 1.95] == "fixed-point").all()
    assert points["reached"].iloc[-1] is None
    assert (points["point"].dtype, points["n_stable"].dtype) == (numpy.int64, numpy.int64)


def test_a_table_is_filtered_and_joined_to_its_points(ricker):
    rows = sweep.open(ricker.path).table("equilibria", ["r", "leading", "stable"], where='equilibrium == "E1" and r > 2.5')
    assert len(rows) == 50
    numpy.testing.assert_allclose(rows["leading"], rows["r"] - 1, rtol=1e-12)
    assert rows["stable"].dtype == bool and not rows["stable"].any()
    assert ricker.table(limit=0).shape == (0, ricker.table(limit=3).shape[1])


# pyarrow itself is not run here: the stand-in gives what it does, with the models in the order of their folders.
def test_a_table_goes_through_pyarrow_where_that_is_installed(monkeypatch):
    run = sweep.run({"models": ["ricker", "logistic"], "grid": {"r": [1.5, 2.5]}, "stability": True}, "two")
    expected = run.table(columns=["r", "regime"])

    def read_parquet(folder, engine, columns):
        assert (folder, engine) == (run.path / "points", "pyarrow")
        return expected.sort_values("model", kind="stable").astype({"model": "category"})[columns]

    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name)
    monkeypatch.setattr(pandas, "read_parquet", read_parquet)
    monkeypatch.setenv("SWEEP", "no such program")
    pandas.testing.assert_frame_equal(run.table(columns=["r", "regime"]), expected)


def test_a_dataframe_is_a_table_and_its_text_comes_back_as_it_was():
    stocks = pandas.DataFrame({"r": [0.1 + 0.2, 1 / 3, 1.5, 1.7], "stock": ["=cod()", "'-x", "NA", 'a, "b"']})
    points = sweep.run({"model": "ricker", "table": stocks, "stability": True}).table()
    assert Path("results/ricker").is_dir()
    pandas.testing.assert_frame_equal(points[["r", "stock"]], stocks, check_exact=True)


def test_paths_in_a_dict_are_relative_to_the_working_folder():
    Path("decay.yaml").write_text("kind: ode\nparameters: {k: 1}\nequations: {x: -k*x}\ninitial: {x: 1}\n")
    study = {"model": "decay.yaml", "longrun": {"transient": 1, "observe": 0, "measure": ["final"]}}
    points = sweep.run(study, "out", set={"k": numpy.float32(2)}).table()
    assert points["final_x"][0] == pytest.approx(math.exp(-2), rel=1e-7)


@pytest.mark.parametrize(
    "study, message",
    [
        ({"model": "ricker", "grid": {"rr": [1, 2]}}, r"^study\['grid'\]\['rr'\]: The model 'ricker' has no parameter"),
        ({"model": "ricker", "grid": {"r": [1, math.nan]}}, r"^study\['grid'\]\['r'\]: "),
        ({"model": "ricker", "set": {"r": 1j}}, r"^study\['set'\]\['r'\]: A complex"),
        ("no such study.yaml", "no such study.yaml"),
    ],
)
def test_bad_input_names_its_place(study, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.run(study, "out")
    assert not Path("out").exists()


def test_a_missing_table_or_run_is_bad_input(ricker):
    with pytest.raises(sweep.InputError, match="points"):
        ricker.table("point")
    with pytest.raises(sweep.InputError):
        sweep.open("nowhere")


def test_strict_objects_to_a_violated_claim():
    with pytest.raises(sweep.CheckFailed, match="never"):
        sweep.run({"model": "ricker", "stability": True, "claims": {"never": {"then": "r < 0"}}}, "out", strict=True)


def test_figures_show_in_a_notebook_and_can_be_kept(ricker):
    assert ricker.plot()._repr_png_().startswith(b"\x89PNG")
    assert "<svg" in ricker.plot("figure.svg", title="")._repr_svg_()
    assert os.listdir() == ["figure.svg"]


def test_inspect_takes_a_name_or_a_dict():
    assert sweep.inspect("logistic", r=2.5)["equilibria"][1]["state"]["x"] == pytest.approx(0.6)
    model = {"kind": "ode", "parameters": {"a": 1}, "equations": {"x": "a - 2*x"}, "initial": {"x": 0}}
    assert sweep.inspect(model, {"a": 3})["final_x"] == pytest.approx(1.5)


def test_diff_and_sensitivity():
    def run(weight, out):
        model = {"kind": "map", "parameters": {"a": 0, "b": 0}, "equations": {"x": f"a + {weight}*b"}, "initial": {"x": 0}}
        sample = {"method": "saltelli", "count": 1024, "over": {name: {"from": 0, "to": 1} for name in "ab"}}
        return sweep.run({"model": model, "sample": sample, "longrun": {"transient": 1, "measure": ["final"]}}, out)

    first, second = run(2, "first"), run(3, "second")
    assert sweep.diff(first, first)["same"] and not sweep.diff(first, second)["same"]
    assert sweep.sensitivity(first, "final_x")["indices"]["b"]["first"] == pytest.approx(0.8, abs=0.01)


def test_a_notebook_gets_a_bar(monkeypatch):
    shown = []
    display = types.SimpleNamespace(HTML=str, display=lambda first, display_id: types.SimpleNamespace(update=shown.append))
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=1)))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    sweep.run({"model": "ricker", "grid": {"r": range(1, 4)}}, "out")
    assert shown[-1] == '<progress value="3" max="3"></progress> 3 of 3 points'


def test_an_interrupt_stops_the_run_and_keeps_its_parts():
    def interrupt(done, total, pace):
        if any(Path("out").glob("points/*/*.parquet")) and sweep.open("out").summary["points"] > 0:
            os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sweep.run(SLOW, "out", progress=interrupt)
    finally:
        signal.signal(signal.SIGINT, before)
    kept = sweep.open("out").summary["points"]
    time.sleep(1)
    assert 0 < kept == sweep.open("out").summary["points"] < 1_000_000


def test_the_wheel_gives_the_command_too():
    command = Path(sys.executable).with_name("sweep")
    assert "ricker" in subprocess.run([command, "models"], check=True, capture_output=True, text=True, env={}).stdout
    assert subprocess.run([command, "run", "missing.yaml"], capture_output=True).returncode == 2

import json
import logging
import random
import time
import zipfile

import numpy as np
import pytest

from gpu_aco import InputError
from tests.days import essence, run, solve
from tests.runs.processes import LOOSE, LOOSE_FLAGS, await_progress, solving

ACS = {"algorithm": "acs", "settings": LOOSE}


@pytest.mark.parametrize("algorithm", ["guided", "acs"])
def test_kills_at_seeded_moments_resume_to_the_plan_of_an_unbroken_run(example, tmp_path, algorithm):
    dice, flags = random.Random(3), [*LOOSE_FLAGS, "--out", tmp_path, "--resume", "--set=guided.proof=false"]
    flags += ["--algorithm", algorithm]
    for reached in (0, 1, 3, 5):
        endless = ("--iterations=1000000", f"--threads={dice.choice([1, 2])}")
        with solving(*flags, *endless, module=("tests.runs.eager",)) as process:
            await_progress(process, lambda now, reached=reached: now["iteration"] >= reached)
            time.sleep(dice.uniform(0, 0.2))
    saved = (json.loads(np.load(path)["record"].tobytes())["counters"] for path in tmp_path.glob("checkpoint*.npz"))
    iterations = 3 + max(counters["iteration"] for counters in saved if counters)
    assert not (tmp_path / "plan.json").exists() and iterations > 5
    done = run("solve", *flags, "--iterations", iterations)
    assert done.returncode == 0 and "Resuming from" in done.stderr
    unbroken = solve(example, algorithm=algorithm, iterations=iterations, settings=LOOSE | {"guided.proof": False})
    assert essence(json.loads((tmp_path / "plan.json").read_text())) == essence(unbroken)


def test_a_run_can_be_resumed_at_every_iteration_with_the_whole_state(example, tmp_path):
    options = {"settings": LOOSE, "resume": True}
    for iterations in range(6):
        solve(example, iterations=iterations, out=tmp_path / "steps", **options)
    solve(example, iterations=5, out=tmp_path / "whole", **options)
    steps, whole = (dict(np.load(tmp_path / name / "checkpoint.npz")) for name in ("steps", "whole"))
    assert {"context.columns.heuristic.level", "context.master.duals", "context.master.pool.orders"} <= whole.keys()
    assert {"incumbent.best.first", "incumbent.working.first"} <= whole.keys()
    for name in whole.keys() - {"record"}:
        np.testing.assert_array_equal(steps[name], whole[name], name)


def test_with_no_checkpoint_resume_starts_afresh_and_says_so(es_100, tmp_path, caplog):
    with caplog.at_level(logging.INFO):
        assert solve(es_100, out=tmp_path, resume=True).optimal
    assert "starts afresh" in caplog.text


def test_resume_goes_on_with_what_is_left_of_the_time(example, tmp_path):
    first = solve(example, time_limit=1, out=tmp_path, **ACS).to_dict()
    again = solve(example, time_limit=0.5, out=tmp_path, resume=True, **ACS).to_dict()
    assert again["iterations"] == first["iterations"] and again["total_cost"] == first["total_cost"]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 9}, "seed was 0, and is now 9"),
        ({"settings": LOOSE | {"colony.beta": 3}}, "colony.beta was 2"),
        ({}, "the orders rows differ"),
    ],
)
def test_a_checkpoint_of_another_run_is_refused_naming_what_differs(example, es_100, tmp_path, change, named):
    solve(example, iterations=1, out=tmp_path, **ACS)
    before = (tmp_path / "checkpoint.npz").read_bytes()
    with pytest.raises(InputError, match=named):
        solve(example if change else es_100, iterations=2, out=tmp_path, resume=True, **ACS | change)
    assert (tmp_path / "checkpoint.npz").read_bytes() == before


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: data[:900] + b"rot" + data[903:]])
def test_a_damaged_checkpoint_falls_back_to_the_one_before(example, tmp_path, caplog, damage):
    for iterations in (3, 6):
        solve(example, iterations=iterations, out=tmp_path, resume=True, **ACS)
    newest = tmp_path / "checkpoint.npz"
    newest.write_bytes(damage(newest.read_bytes()))
    with caplog.at_level(logging.INFO):
        plan = solve(example, iterations=9, out=tmp_path, resume=True, **ACS)
    assert "is damaged" in caplog.text and "Resuming from" in caplog.text and "previous" in caplog.text
    assert essence(plan) == essence(solve(example, iterations=9, **ACS))


def test_a_pickle_in_a_checkpoint_is_never_loaded(es_100, tmp_path, caplog):
    solve(es_100, out=tmp_path)
    with (
        zipfile.ZipFile(tmp_path / "checkpoint.npz", "a") as archive,
        archive.open("more.npy", "w") as member,
    ):
        np.save(member, np.array([{}]), allow_pickle=True)
    with caplog.at_level(logging.INFO):
        solve(es_100, out=tmp_path, resume=True)
    assert "allow_pickle" in caplog.text

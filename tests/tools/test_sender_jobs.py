"""A job of several moves, from its export to the stand-ins of the arms and of a machine."""

import csv
import json
import os
import shutil
import signal
import subprocess
from pathlib import Path
from types import SimpleNamespace

import bimanual_send
import numpy as np
import pytest
from stand_in_cell import PERIOD, Cell
from stand_in_machine import Machine
from viewer_cases import PROGRAM

CARTON = Path(__file__).resolve().parents[2] / "models/carton.yaml"
WAIT = "ompl_bimanual/Wait"


def ends_of(folder, number):
    segments = json.loads((folder / f"{number}.json").read_text())["segments"]
    return segments[0]["waypoints"][0], segments[-1]["waypoints"][-1]


def joints_of(waypoint):
    return np.concatenate(waypoint["arms"])


@pytest.fixture
def cell(exported, tending_job, tmp_path):
    """Its machine takes longer than the sender's patience."""
    cell = Cell(exported("carton", tending_job, "--per-arm"), tmp_path)
    cell.machine = Machine(cell.network, "/mill", cycle_seconds=1.5)
    cell.words += [f"--seal={arm}=/{arm}/object_detection_status" for arm in cell.arms]
    cell.words += ["--patience=1", "--signal=/mill/door_open"]
    (cell.wait,) = (number for number, step in cell.steps.items() if step[0]["type"] == WAIT)
    return cell


def stand_at(cell, first):
    """The arms stand where the step `first` starts, which is the wait or next to it."""
    for entry in cell.steps[first + (first == cell.wait)]:
        arm = cell.arms[entry["arm"]]
        arm.servos.at = arm._held = np.array(entry["message"]["points"][0]["positions"])
    cell.first = first


def interrupt_after(cell, seconds):
    cell.network.after(seconds, lambda: os.kill(os.getpid(), signal.SIGINT))


def test_the_steps_of_a_job_are_those_of_its_plans_with_marks(exported, tending_job, tmp_path):
    entries, alone = exported("carton", tending_job), []
    for number in 1, 2:
        own = exported("carton", Path(shutil.copy(tending_job / f"{number}.json", tmp_path)))
        own[0]["move"] = {"number": number, "of": 2, "stays": False, "repeats": True}
        alone.append(own)
    wait = entries.pop(len(alone[0]))
    assert entries == alone[0] + alone[1]
    assert (wait["type"], wait["message"]["after_move"]) == (WAIT, 1)
    assert wait["message"]["outside"]["size"] == [0.5, 0.44, 0.4]


def test_a_jobs_table_has_even_times_and_marks_each_move_and_wait(program, tending_job, tmp_path):
    program("export", CARTON, tending_job, "--rate", 100, "-o", tmp_path / "job.csv")
    header, *rows = csv.reader((tmp_path / "job.csv").read_text().splitlines())
    table = np.array(rows, float)
    assert header[-2:] == ["move", "wait"]
    np.testing.assert_allclose(table[:, 0], np.arange(len(table)) / 100, atol=1e-9)
    for number in 1, 2:
        own, (start, end) = table[table[:, -2] == number], ends_of(tending_job, number)
        np.testing.assert_allclose(own[[0, -1], 1:13], [joints_of(start), joints_of(end)], atol=1e-9)
        assert own[-1, 0] - own[0, 0] == pytest.approx(end["t"], abs=0.01)
        assert own[:, -1].tolist() == [0] * (len(own) - 1) + [number == 1]


@pytest.mark.parametrize("name", ["steps.json", "job.csv"])
def test_a_job_whose_moves_are_each_valid_but_do_not_join_is_not_exported(tending_job, tmp_path, name):
    folder = Path(shutil.copytree(tending_job, tmp_path / "plans"))
    shutil.copy(folder / "1.json", folder / "2.json")
    done = subprocess.run([PROGRAM, "export", CARTON, folder, "-o", tmp_path / name], capture_output=True, text=True)
    assert (done.returncode, "does not start where" in done.stdout) == (1, True)
    assert not (tmp_path / name).exists()


def test_a_stack_that_nobody_takes_away_is_no_cycle(exported, make_job):
    folder = make_job("pallet", [{"from": "pick", "to": "first", "stays": True}], repeat=True)
    assert exported("pallet", folder)[0]["move"] == {"number": 1, "of": 1, "stays": True, "repeats": False}


def test_cycles_run_and_the_arms_stand_outside_while_the_door_is_shut(cell, tending_job):
    shut = []
    cell.network.every(PERIOD, lambda: cell.machine.is_open or shut.append(cell.positions()))
    assert cell.send("--outside=/mill/arms_outside", "--cycles=2") == 0, cell.said
    assert cell.machine.told == [True, False] * 2
    assert len(shut) == pytest.approx(2 * 1.5 / PERIOD, abs=2)
    np.testing.assert_allclose(shut, [joints_of(ends_of(tending_job, 1)[1])] * len(shut), atol=1e-6)
    np.testing.assert_allclose(cell.positions(), joints_of(ends_of(tending_job, 1)[0]), atol=1e-6)
    assert cell.said.count("move 2 of 2 begins") == 2


@pytest.mark.parametrize("door", ["stays open", "stays shut", "falls silent"])
def test_the_arms_wait_until_the_door_has_shut_and_opened(cell, door):
    stand_at(cell, cell.wait)
    if door != "stays open":
        cell.network.after(1, lambda: setattr(cell.machine, "is_open", False))
    if door == "falls silent":
        cell.network.after(1.5, lambda: vars(cell.machine).update(reports=False, is_open=True))
    interrupt_after(cell, 4)
    assert cell.send() == 1
    assert f"step {cell.wait}: interrupted by SIGINT" in cell.said
    assert not cell.network.sent


def test_a_second_publisher_does_not_pass_for_a_door_that_has_opened(cell):
    def add_another():
        cell.network.publishers[cell.machine.topic] += 1
        cell.network.publish(cell.machine.topic, SimpleNamespace(data=False))

    stand_at(cell, cell.wait)
    cell.network.after(1, add_another)
    assert cell.send() == 1
    assert "/mill/door_open has 2 publishers" in cell.said
    assert not cell.network.sent


def test_the_machine_is_not_told_of_arms_that_stopped_short(cell):
    """Wide tolerances let the move end with a wrist that is off."""
    stand_at(cell, cell.wait - 1)
    left = cell.arms["left"]
    drive = left.servos.drive
    left.servos.drive = lambda to, speeds: drive(to + 0.01 * np.eye(6)[5] * (left.time > 0), speeds)
    assert cell.send("--outside=/mill/arms_outside", "--tolerance-scale=50") == 1
    assert "the arms may not be outside: left_joint_6" in cell.said
    assert cell.machine.told == []


def test_a_machine_that_refuses_stops_the_job(cell):
    stand_at(cell, cell.wait)
    cell.machine.agrees = False
    assert cell.send("--outside=1=/mill/arms_outside") == 1
    assert "/mill/arms_outside refused true: it is in manual mode" in cell.said
    assert not cell.moves_sent()


def test_starting_after_the_wait_does_not_skip_the_signal(cell):
    stand_at(cell, cell.wait + 1)
    cell.machine.is_open = False
    assert cell.send() == 1
    assert "/mill/door_open is not true" in cell.said
    assert not cell.network.sent
    cell.machine.is_open = True
    assert cell.send("--outside=/mill/arms_outside") == 0, cell.said
    assert cell.machine.told == [False]


def test_a_dry_run_lists_the_moves_and_finds_a_silent_signal(cell, capsys):
    assert cell.send("--dry-run", "--outside=/mill/arms_outside") == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("step 1: move 1 of 2 begins: move the arms")
    assert lines[cell.wait - 1] == f"step {cell.wait}: wait outside the machine"
    cell.machine.reports = False
    assert cell.send("--dry-run") == 1
    assert "nothing is published on /mill/door_open" in cell.said
    assert not cell.network.sent


def test_options_and_files_that_do_not_fit_a_job_are_refused(cell, exported, carton_plan, capsys):
    single, cut = cell.file.with_name("single.json"), cell.file.with_name("cut.json")
    single.write_text(json.dumps(exported("carton", carton_plan, "--per-arm")))
    cut.write_text(json.dumps([entry for number in range(1, cell.wait) for entry in cell.steps[number]]))
    unsignalled = cell.words[:-1]
    for words, remedy in [
        ([cell.file, *unsignalled], "wait outside after move 1, and nothing would let them go on; give --signal"),
        ([cell.file, *unsignalled, "--signal=2=/door"], "wait after the moves [1], and not after '2'"),
        ([cell.file, *cell.words, "--cycles=0"], "invalid cycles value"),
        ([single, *cell.words], "the arms never wait in this file"),
        ([single, *unsignalled, "--cycles=forever"], "this file is no cycle"),
        ([cut, *unsignalled], "moves of the job are missing"),
    ]:
        with pytest.raises(SystemExit, match="2"):
            bimanual_send.main(list(map(str, words)))
        assert remedy in capsys.readouterr().err

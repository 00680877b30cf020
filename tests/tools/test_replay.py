"""The demo's plan under MuJoCo's physics, with the object held by friction alone."""

import json
from pathlib import Path

import pytest
import replay
from replay_job import replay_job

ROOT = Path(__file__).resolve().parents[2]
CHAIR = ROOT / "models/chair.yaml"


@pytest.fixture
def demo_error(demo_plan, capsys):
    def measure(*options):
        replay.main([str(CHAIR), str(demo_plan), *options, "--json"])
        return json.loads(capsys.readouterr().out)

    return measure


def test_the_chair_ends_at_its_goal(demo_error):
    error = demo_error("--base-error", "0.001")
    assert not error["unintended_contacts"]
    assert error["millimetres"] < 5
    assert error["degrees"] < 1


def test_a_carton_is_held_by_the_vacuum_alone(carton_plan):
    error = replay.replay(ROOT / "models/carton.yaml", carton_plan)
    assert not error["unintended_contacts"]
    assert error["millimetres"] < 5
    assert error["degrees"] < 1
    assert replay.replay(ROOT / "models/carton.yaml", carton_plan, mass=60)["degrees"] > 10


def test_a_suction_tool_needs_no_pad(carton_plan):
    scene = replay.read_scene(ROOT / "models/carton.yaml")
    names = replay.read_plan(carton_plan)["joint_names"]
    tilting = replay.build_model(scene, ROOT / "models", names, 3)
    del scene["arms"][0]["gripper"]["pad"]  # both arms have this one gripper
    assert replay.build_model(scene, ROOT / "models", names, 3).njnt == tilting.njnt - 6


def test_a_chair_far_too_heavy_slips(demo_error):
    # Four pads that press with 100 N at a friction of 0.5 carry 20 kg at most.
    error = demo_error("--mass", "36")
    assert error["millimetres"] > 50 or error["degrees"] > 10


def test_arms_that_stand_far_off_are_seen_to_touch_something(demo_error):
    assert demo_error("--base-error", "0.05")["unintended_contacts"]


@pytest.mark.parametrize(
    ("scene", "plan", "options", "reason"),
    [
        (CHAIR, "absent.json", [], "No such file"),
        (CHAIR, ROOT / "tests/formats/plan_1.json", [], "no timed motion"),
        (CHAIR, ROOT / "tests/formats/plan_1.json", ["--mass", "0"], "must be positive"),
        (CHAIR, CHAIR, [], "is not a plan"),
        (ROOT / "tests/formats/plan_1.json", CHAIR, [], "is not a scene"),
        (ROOT / "tests/formats/scene_1_short.yaml", ROOT / "tests/formats/plan_1.json", [], "must give"),
    ],
)
def test_bad_input_gets_its_reason(scene, plan, options, reason, capsys):
    with pytest.raises(SystemExit, match="2"):
        replay.main([str(scene), str(plan), *options])
    assert reason in capsys.readouterr().err


def test_a_carton_is_stacked_on_one_that_stayed(stacking_job):
    ends = replay_job(ROOT / "models/pallet.yaml", stacking_job, base_error=0.001)
    assert list(map(replay.has_landed, ends)) == [True, True], ends


def test_a_carton_that_is_stacked_on_nothing_falls(stacking_job, monkeypatch):
    """The export is told that the first carton goes away."""
    entries = replay.exported(ROOT / "models/pallet.yaml", stacking_job)
    entries[0]["move"]["stays"] = False
    monkeypatch.setattr("replay_job.exported", lambda *_: entries)
    first, second = replay_job(ROOT / "models/pallet.yaml", stacking_job)
    assert replay.has_landed(first)
    assert second["millimetres"] > 100

"""Jobs and layouts through the program."""

import json
from pathlib import Path

import pytest
from test_outputs import answers

MODELS = Path(__file__).resolve().parents[2] / "models"
SCENE = MODELS / "pallet.yaml"
JOB = MODELS / "jobs/pallet.yaml"


def test_a_job_is_refused_once_a_move_is_swapped_for_another(tmp_path):
    (planned,) = answers("job", SCENE, JOB, "-o", tmp_path, "--effort", "0")
    assert planned["duration_s"] == pytest.approx(sum(move["duration_s"] for move in planned["moves"]))
    assert answers("check", SCENE, tmp_path)[0]["exit"] == 0
    (tmp_path / "3.json").write_bytes((tmp_path / "2.json").read_bytes())
    (checked,) = answers("check", SCENE, tmp_path)
    assert (checked["exit"], "move 3" in checked["reason"]) == (1, True)


def test_an_unknown_placement_in_a_job_is_named_with_its_line(tmp_path):
    job = tmp_path / "job.yaml"
    job.write_text("moves:\n  - {from: pick, to: nowhere}\n")
    (report,) = answers("job", SCENE, job, "-o", tmp_path / "plans")
    assert report["exit"] == 2
    assert "job.yaml:2" in report["error"]
    assert "nowhere" in report["error"]
    assert not (tmp_path / "plans").exists()


def test_a_layout_gives_the_time_that_it_claims(tmp_path):
    job, better = tmp_path / "job.yaml", tmp_path / "better.yaml"
    job.write_text(json.dumps({"moves": [{"from": "pick", "to": "first"}]}))
    (found,) = answers("layout", SCENE, job, "--within", "0.1", "-o", better, "--map", tmp_path / "map.html")
    before, after = (answers("job", scene, job, "-o", tmp_path / "plans")[0]["duration_s"] for scene in (SCENE, better))
    assert (found["duration_before_s"], found["duration_s"]) == pytest.approx((before, after))
    assert after < before
    assert "<svg" in (tmp_path / "map.html").read_text()

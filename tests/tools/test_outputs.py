"""What the program leaves behind, and tells a calling program, when things go wrong."""

import json
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BIMANUAL", ROOT / "build/bin/bimanual")
SCENE = ROOT / "tests/formats/scene_1.yaml"


def answers(*words, **options):
    done = subprocess.run([PROGRAM, *words, "--json"], capture_output=True, text=True, **options)
    return [json.loads(line) | {"exit": done.returncode} for line in done.stdout.splitlines()]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_certificate_can_be_resumed(tmp_path, number):
    words = ["certify", ROOT / "models/chair.yaml", "-o", tmp_path / "c", "--threads", "1"]
    with subprocess.Popen(
        [PROGRAM, *words, "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        child.stderr.readline()  # the first line of progress
        child.send_signal(number)
        report = json.loads(child.communicate()[0])
    assert (child.returncode, report["written"]) == (4, True)
    assert "interrupted" in report["reason"]
    assert answers(*words, "--resume")[0]["complete"]


def test_a_run_that_times_out_keeps_a_complete_certificate(tmp_path):
    words = ["certify", SCENE, "-o", tmp_path / "c"]
    assert answers(*words)[0]["complete"]
    complete = (tmp_path / "c").read_bytes()
    (hurried,) = answers(*words, "--time-limit", "1e-9")
    assert (hurried["exit"], hurried["written"]) == (4, False)
    assert (tmp_path / "c").read_bytes() == complete


def test_a_file_size_limit_leaves_nothing_behind(tmp_path):
    words = ["plan", SCENE, "--from=upright", "--to=turned", "-o", tmp_path / "plan"]
    (report,) = answers(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert report["exit"] == 2
    assert "file size limit" in report["error"]
    assert not list(tmp_path.iterdir())


def test_a_batch_reads_its_obstacles_anew_and_leaves_no_earlier_plan(tmp_path):
    obstacles, plan = tmp_path / "today.yaml", tmp_path / "plan"
    query = json.dumps({"from": "upright", "to": "turned", "output": str(plan)})
    words = [PROGRAM, "plan", SCENE, "--obstacles", obstacles, "--batch", "-"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as program:
        for text, line, verdict in (
            ("obstacles: []", query, "solved"),
            ("obstacles: [{name: crate, radius: 0.25}]", query, "infeasible"),
            ("obstacles: []", query, "solved"),
            ("obstacles: []", '{"efort": 1, ' + query[1:], None),
        ):
            obstacles.write_text(text)
            print(line, file=program.stdin)
            assert json.loads(program.stdout.readline()).get("verdict") == verdict
            assert plan.exists() == (verdict == "solved")


def test_an_answer_that_is_lost_is_no_success(tmp_path):
    query = json.dumps({"from": "upright", "to": "upright", "output": str(tmp_path / "plan")})
    for words in (["plan", SCENE, "--batch", "-"], ["placements", SCENE]):
        with open("/dev/full", "w") as full:
            assert subprocess.run([PROGRAM, *words], input=query, text=True, stdout=full).returncode == 2


def test_an_empty_option_is_refused(tmp_path):
    for option in ("--obstacles", "--certificate", "--from-joints"):
        (report,) = answers("plan", SCENE, "--from=upright", "--to=turned", "-o", tmp_path / "plan", option, "")
        assert (report["exit"], option in report["error"]) == (2, True)


def test_opencascade_is_not_loaded_without_a_step_file():
    done = subprocess.run(
        [PROGRAM, "placements", SCENE], capture_output=True, text=True, env={**os.environ, "LD_DEBUG": "files"}
    )
    assert "libompl" in done.stderr
    assert "libTK" not in done.stderr

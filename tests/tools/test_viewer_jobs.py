"""`bimanual view` on the folder of a job, against the files of its plans and what `check` prints."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from browsers import Chromium
from viewer_cases import PROGRAM, ROOT, fault_of
from viewer_user import User

PALLET, CARTON = ROOT / "models/pallet.yaml", ROOT / "models/carton.yaml"
# The middles of the moving object, of the objects that have stayed, and of the boxes to wait outside.
SHOWN = """
  if (time !== null) viewer.player.stopAt(time);
  const middlesOf = (parts) => parts.filter((part) => part?.visible).map(
    (part) => new Box3().setFromObject(part).getCenter(new Vector3()).toArray().map((x) => +x.toFixed(3) + 0));
  return [[viewer.cell.object], viewer.job.copies, viewer.job.boxes].map(middlesOf);
"""


@pytest.fixture(scope="module")
def browser():
    with Chromium.launch() as launched:
        launched.resize(760, 520)
        yield launched


@pytest.fixture
def view(program, browser, tmp_path):
    def opened(scene, folder):
        program("view", scene, folder, "-o", tmp_path / "page.html")
        browser.open(tmp_path / "page.html")
        User(browser).draw_solids(False)
        return User(browser)

    yield opened
    assert browser.errors == []


def waypoints_of(folder, number):
    segments = json.loads((folder / f"{number}.json").read_text())["segments"]
    return [waypoint for segment in segments for waypoint in segment["waypoints"]]


def test_cartons_appear_and_stay_and_every_waypoint_is_in_the_page(program, view, stacking_job):
    user, report = view(PALLET, stacking_job), program("check", PALLET, stacking_job)
    first, second = (waypoints_of(stacking_job, number) for number in (1, 2))
    seam, end = first[-1]["t"], first[-1]["t"] + second[-1]["t"]
    pick, low, high = [-0.28, 0, 0.26], [0.255, 0.135, 0.16], [0.255, 0.135, 0.28]
    assert (user.sees()["title"], user.texts("#verdict.valid")) == ("A job of 2 moves", ["Passes check"])
    assert user.run(SHOWN, time=seam - 1e-3) == [[low], [], []]
    assert user.run(SHOWN, time=seam + 1e-3) == [[pick], [low], []]
    assert user.run(SHOWN, time=end) == [[high], [low], []]
    assert user.sees()["caption"].startswith("Move 2. Transit")
    assert user.run(SHOWN, time=0) == [[pick], [], []]

    unpacked = user.run("return viewer.plan.segments.flatMap((_, index) => viewer.plan.waypointsOf(index));")
    assert [point["t"] for point in unpacked] == [p["t"] for p in first] + [seam + p["t"] for p in second]
    for value, error in (lambda p: p["arms"], 5.1e-6), (lambda p: p["object"]["xyz"], 5.1e-7):
        np.testing.assert_allclose(list(map(value, unpacked)), list(map(value, first + second)), rtol=0, atol=error)
    packed = user.run("return JSON.stringify(viewer.data.plan).length;")
    assert packed < 60 * len(unpacked)

    move, least = min(enumerate(report["moves"]), key=lambda entry: entry[1]["least_gap_mm"])
    seen = user.click("#mark-list button")
    assert seen["time"] == pytest.approx(move * seam + least["least_gap_at_s"])
    assert seen["note"].startswith(f"Least gap: {least['least_gap_mm']:.1f} mm, between {least['least_gap_between']}")
    assert len(seen["bodies"]) == 2
    seen = user.click("#mark-list button", 3)
    assert (seen["time"], seen["sample"]) == (pytest.approx(seam), "move 2, segment 0, waypoint 0")


def test_the_box_is_drawn_in_its_move_and_an_object_that_goes_on_is_not_copied(view, tending_job):
    user, seam = view(CARTON, tending_job), waypoints_of(tending_job, 1)[-1]["t"]
    there, box = [0.1, 0, 0.12], [0.1, 0, 0.2]
    assert user.sees()["title"] == "A cycle of 2 moves"
    wait = next(i for i, text in enumerate(user.texts("#mark-list button")) if "wait outside" in text)
    assert user.click("#mark-list button", wait)["time"] == pytest.approx(seam)
    assert user.run(SHOWN, time=None) == [[there], [], [box]]
    assert user.run(SHOWN, time=seam + 1e-3) == [[there], [], []]


def test_a_job_opens_at_a_fault_with_an_object_that_stayed(view, stacking_job, tmp_path):
    """The second carton is brought to where the first has stayed."""
    folder = Path(shutil.copytree(stacking_job, tmp_path / "plans"))
    plan = json.loads((folder / "1.json").read_text())
    (folder / "2.json").write_text(json.dumps(plan))
    reason, seen = fault_of(PALLET, folder), view(PALLET, folder).sees()
    assert reason.startswith("move 2: segment")
    assert seen["note"].startswith(f"Fault: {reason}")
    assert seen["sample"].removeprefix("towards ") == ", ".join(reason.split(": ")[:2])
    assert seen["time"] > waypoints_of(folder, 1)[-1]["t"]
    assert seen["bodies"][-1] == "the object of move 1"


def test_a_job_that_cannot_be_played_is_refused(stacking_job, tmp_path):
    folder = Path(shutil.copytree(stacking_job, tmp_path / "plans"))
    plan = json.loads((folder / "2.json").read_text())
    plan["segments"][1]["waypoints"].clear()
    (folder / "2.json").write_text(json.dumps(plan))
    for files, message in [
        ([folder], "move 2: segment 1 has no waypoints"),
        ([stacking_job, stacking_job / "1.json"], "a second plan or job"),
        ([tmp_path], "it has no job.json"),
    ]:
        done = subprocess.run(
            [PROGRAM, "view", PALLET, *files, "-o", tmp_path / "page"], capture_output=True, text=True
        )
        assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert not (tmp_path / "page").exists()

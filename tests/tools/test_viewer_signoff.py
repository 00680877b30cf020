"""Signing a plan off in the viewer, by pointer and by keyboard, in Chromium and in Firefox.

What the page shows is compared with what `check` prints, and with the files of the plan and the certificate.
"""

import itertools
import json
import math
import re
from collections import defaultdict

import pytest
from browsers import Chromium, Firefox
from viewer_cases import ENDS, Cases, fault_of
from viewer_user import CROWDING, DRAWN_EDGES, GAP, PAINTED_PARTS, POINT_OF_LINE, User

# Low, since each pixel of the cell is drawn without a graphics card.
DESKTOP = (760, 520)
PHONE = (375, 667)
KINDS = {"chair": "Type B transfer", "tote": "Carry", "carton": "Type B transfer", "shelf": "Carry"}


def on(*cells):
    return pytest.mark.parametrize("case", cells, indirect=True)


everywhere = on(*ENDS)


@pytest.fixture(scope="module")
def cases(program, demo_plan, tmp_path_factory):
    return Cases(program, demo_plan, tmp_path_factory)


@pytest.fixture(scope="module", params=[Chromium, Firefox])
def browser(request):
    with request.param.launch() as launched:
        yield launched


@pytest.fixture(scope="module")
def case(request, cases, browser):
    """One page serves all the tests of a cell, since it is slow to open without a graphics card."""
    made = cases.get(request.param)
    browser.resize(*DESKTOP)
    browser.open(made.page)
    User(browser).draw_solids(False)
    made.opening = User(browser).sees()
    return made


@pytest.fixture
def user(browser, case):
    user = User(browser)
    user.press("Escape", "r")
    yield user
    assert browser.errors == []


@pytest.fixture
def phone_user(user):
    user.browser.resize(*PHONE)
    yield user
    user.browser.resize(*DESKTOP)


def gap_between(first, second):
    """Of two boxes."""
    return math.hypot(*(max(first[i] - second[i + 3], second[i] - first[i + 3], 0) for i in range(3)))


def expected_marks(case):
    """Each as its time and its text."""
    report = case.report
    gap = f"Least gap: {report['least_gap_mm']:.1f} mm, between {report['least_gap_between']}"
    marks = [(report["least_gap_at_s"], gap)]
    if "least_carry" in report:
        reserve = f"Least grip reserve: the grasps could bear {report['least_carry']:.1f} times the weight"
        marks.append((report["least_carry_at_s"], reserve))
    words = ("closes its gripper", "opens its gripper")
    if case.name == "carton":
        words = ("switches its vacuum on", "switches its vacuum off")
    strokes = []
    for arm, name in enumerate(("left", "right")):
        steps = itertools.pairwise((waypoint["t"], waypoint["grippers"][arm]) for waypoint in case.waypoints)
        moves = [(before[0], after[1] > before[1]) for before, after in steps if abs(after[1] - before[1]) > 1e-6]
        starts = [next(run)[0] for _, run in itertools.groupby(moves, key=lambda move: move[1])]
        assert len(starts) >= 2
        strokes += [(time, f"{name} {word}") for time, word in zip(starts, itertools.cycle(words))]
    return marks + sorted(strokes)


def assert_at_mark(seen, time, text):
    assert seen["time"] == pytest.approx(time, abs=1e-9)
    assert seen["note"] == f"{text}, at {seen['clock'].split()[0]} s"
    assert float(seen["clock"].split()[0]) == pytest.approx(time, abs=0.0051)
    assert len(seen["bodies"]) == 2


@everywhere
def test_each_pin_stands_at_its_time_and_jumps_there(user, case):
    assert user.texts("#verdict.valid") == ["Passes check"]
    marks = expected_marks(case)
    script = """
      const { left, width } = one("#segments").getBoundingClientRect();
      return all(".pin").map((pin) => (middleOf(pin)[0] - left) / width);
    """
    assert user.run(script) == pytest.approx([time / case.report["duration_s"] for time, _ in marks], abs=0.005)
    for index, mark in enumerate(marks):
        assert_at_mark(user.click(".pin", index), *mark)

    assert " and ".join(user.click("#mark-list button")["bodies"]) == case.report["least_gap_between"]
    assert gap_between(*user.painted()) <= case.report["least_gap_mm"] / 1000 + 1e-4


@on("carton")
def test_the_two_bodies_of_a_mark_are_painted_in_the_picture(user):
    user.draw_solids(True)
    before = user.pixels_of_picked_hues()
    user.click(".pin")
    after = user.pixels_of_picked_hues()
    user.draw_solids(False)
    assert before == [0, 0]
    assert min(after) > 20


@everywhere
def test_the_keyboard_visits_each_mark(user, case):
    marks = expected_marks(case)
    user.tab_to("#mark-list button")
    user.press("Home")
    for mark in marks:
        assert_at_mark(user.type("Enter", "ArrowDown"), *mark)
    user.press("Escape")
    user.tab_to("#time")
    user.press("Home")
    marks.sort(key=lambda mark: mark[0])
    for mark in marks:
        assert_at_mark(user.type("n"), *mark)
    assert_at_mark(user.type("p"), *marks[-2])
    seen = user.type("Escape")
    assert (seen["note"], seen["time"]) == (None, pytest.approx(marks[-2][0]))
    assert user.run(PAINTED_PARTS) == 0


@on("blocked")
def test_a_refused_plan_opens_at_its_fault(user, case):
    reason = fault_of(case.scene, case.plan, "--obstacles", case.obstacles)
    segment, waypoint = map(int, re.findall(r"\d+", reason)[:2])
    before, after = case.segments[segment]["waypoints"][waypoint - 1 : waypoint + 1]
    assert user.texts("#verdict.refused") == ["Refused by check"]
    assert before["t"] < case.opening["time"] <= after["t"]
    for seen in case.opening, user.click(".pin"), user.type("Escape", ",", "n"):
        assert_at_mark(seen, case.opening["time"], f"Fault: {reason}")
        assert seen["bodies"] == ["the object", "left post"]
        assert seen["sample"].removeprefix("towards ") == f"segment {segment}, waypoint {waypoint}"
    tote, post = user.painted()
    assert post == pytest.approx([0.09, -0.01, 0, 0.11, 0.01, 0.4], abs=1e-6)
    assert gap_between(tote, post) <= 0.003


def far_past_its_limit(segments):
    waypoint = segments[0]["waypoints"][5]
    waypoint["arms"][1][2] = 9
    return waypoint["t"], waypoint["t"], ["right/joint_3"]


def grasp_left_behind(segments):
    before, after = segments[1]["waypoints"][5:7]
    after["object"]["xyz"][0] += 0.002
    return before["t"], after["t"], ["left's gripper"]


def swept_into_the_table(segments):
    """In one long line, so that the fault is far from any waypoint."""
    start = segments[0]["waypoints"][0]
    end = start | {"t": 10, "arms": [[0, 2, *start["arms"][0][2:]], start["arms"][1]]}
    segments[:] = [{"kind": "transit", "waypoints": [start, end]}]
    return 3, 9, ["left/", "table"]


def put_down_in_mid_air(segments):
    """The way to it is not straight down, which shows at the end of the transfer and not at its start."""
    del segments[2:]
    waypoints = segments[1]["waypoints"]
    del waypoints[len(waypoints) // 2 :]
    return (waypoints[0]["t"] + waypoints[-1]["t"]) / 2, waypoints[-1]["t"], ["the object"]


def stopped_short(segments):
    del segments[-1]["waypoints"][-50:]
    end = segments[-1]["waypoints"][-1]["t"]
    return end, end, []


@on("blocked")
@pytest.mark.parametrize(
    "damage", [far_past_its_limit, grasp_left_behind, swept_into_the_table, put_down_in_mid_air, stopped_short]
)
def test_each_kind_of_fault_has_its_time_and_its_bodies(program, user, case, damage, tmp_path):
    plan, file, page = json.loads(case.plan.read_text()), tmp_path / "plan.json", tmp_path / "page.html"
    earliest, latest, bodies = damage(plan["segments"])
    file.write_text(json.dumps(plan))
    program("view", case.scene, file, "-o", page)
    fault = json.loads(re.search(r'id="data">(.*?)</script>', page.read_text())[1])["verdict"]["fault"]
    assert fault["reason"] == fault_of(case.scene, file)
    assert earliest <= fault["t"] <= latest
    named = user.run("return viewer.cell.bodies.namedIn(reason);", reason=fault["reason"])
    assert [name[: len(start)] for name, start in zip(named, bodies, strict=True)] == bodies


@on("blocked")
def test_the_counter_gives_a_faults_waypoint_at_the_end_of_a_segment(user, case):
    """The next segment's first waypoint has the same time."""
    last = len(case.segments[0]["waypoints"]) - 1
    script = """
      const { verdictMarks } = await import("viewer/marks.js");
      const [{ t, named }] = verdictMarks({ fault }, viewer.cell.bodies);
      viewer.player.stopAt(t, named);
    """
    user.run(script, fault={"t": case.segments[0]["waypoints"][last]["t"], "reason": f"segment 0, waypoint {last}: no"})
    assert user.sees()["sample"] == f"segment 0, waypoint {last}"


@on("chair", "tote", "carton", "shelf")
def test_fit_shows_the_least_gap_between_its_two_points(user, case):
    user.click("#mark-list button")
    user.press("f")
    gap = user.run(GAP)
    assert gap["isDrawn"]
    assert math.dist(*gap["ends"]) == pytest.approx(case.report["least_gap_mm"] / 1000, abs=1e-5)
    # Each end lies on the drawn surface of its body, which three.js has posed by its own kinematics.
    assert gap["offSurface"] == pytest.approx([0, 0], abs=2e-4)
    assert gap["onTop"] == ["canvas", "canvas"]
    assert gap["pixels"] > 0.03 * gap["height"]
    assert gap["hiddenBy"] == 0


@on("tote")
def test_a_mark_is_dropped_when_the_time_leaves_it(user):
    for leave in (lambda: user.type("."), lambda: user.click("#time")):
        assert user.click("#mark-list button")["note"]
        assert user.run(PAINTED_PARTS) > 0
        assert leave()["note"] is None
        assert user.run(PAINTED_PARTS) == 0
        assert user.run("await drawn(); return [one('#ring').hidden, viewer.gap.root.visible];") == [True, False]


@on("tote")
def test_space_plays_and_pauses_whatever_has_the_focus(user):
    user.tab_to("#time")
    for control in "#fit", "#step-on", "#play", "#speed", "#mark-list button", ".node", "#set-list input":
        user.run("viewer.player.stopAt(0); one(control).focus();", control=control)
        before = user.sees()
        assert user.type("Space")["playing"], control
        after = user.type("Space")
        assert not after["playing"], control
        assert [after[key] for key in ("title", "camera", "note")] == [before["title"], before["camera"], None]
    assert user.texts("#sets :checked ~ span") == []


@on("chair", "tote", "carton")
def test_play_starts_again_once_the_timeline_is_at_its_end(user):
    """The timeline rounds its value, up or down as the duration happens to be."""
    script = """
      const slider = one("#time");
      slider.valueAsNumber = slider.max - short;
      slider.dispatchEvent(new Event("input"));
      one("#play").click();
      const time = viewer.player.time;
      viewer.player.pause();
      return time;
    """
    assert [user.run(script, short=short) for short in (0, 1e-12, 1e-3)] == [0, 0, 0]
    assert user.run(script, short=0.5) > 0


@on("tote")
def test_escape_unticks_a_set_that_is_shown_over_the_plan(user):
    shown = "return [all('#sets :checked').length, viewer.sets.corners().length > 0];"
    user.run("one('#set-list input').focus();")
    assert user.type("Enter")["title"].endswith("1 transfer")
    assert user.run(shown) == [1, True]
    user.press("Escape")
    assert user.run(shown) == [0, False]


@on("tote")
def test_a_step_is_one_sample(user, case):
    times = sorted({waypoint["t"] for waypoint in case.waypoints})
    user.tab_to("#time")
    assert user.type("Home", "ArrowRight", ".")["time"] == pytest.approx(times[2])
    assert user.texts("#sample") == ["segment 0, waypoint 2"]
    assert user.type("End", "ArrowLeft", ",")["time"] == pytest.approx(times[-3])
    assert user.click("#step-on")["time"] == pytest.approx(times[-2])
    assert user.click("#step-back")["clock"] == f"{times[-3]:.2f} / {times[-1]:.2f} s"


@everywhere
def test_captions_name_the_two_ends(user, case):
    start, goal = ENDS[case.name]
    transfers = [segment["waypoints"] for segment in case.segments if segment["kind"] == "transfer"]
    assert len(transfers) == 1
    user.run("viewer.player.stopAt(time);", time=transfers[0][1]["t"])
    seen = user.sees()
    assert seen["title"] == f"{start} → {goal}, in 1 transfer"
    assert seen["caption"] == f"{KINDS[case.name]}: {start} → {goal}"
    assert len(seen["nodes"]) == 2
    assert user.texts("#legend li")[1].startswith(KINDS[case.name][:5])
    assert all(text.endswith(" N·m") for text in user.texts("#effort-list small"))


def transfers_by_pair(certificate):
    """The numbers of the transfers between each two of the file's levels."""
    pairs = defaultdict(list)
    for number, transfer in enumerate(certificate["transfers"], start=1):
        pairs[frozenset(end[0] for end in transfer["ends"])].append(number)
    return sorted(pairs.values())


def assert_plays(seen, ends):
    assert seen["title"] == f"Transfer {seen['transfers'][0]} of the certificate"
    assert sorted(seen["caption"].split(": ")[1].split(" → ")) == sorted(ends)
    assert set(seen["nodes"]) == set(ends)
    assert [edge.split(":")[0] for edge in seen["edges"]] == [" ↔ ".join(ends)]


@everywhere
def test_a_click_on_each_edge_chooses_that_edge(user, case):
    lists = []
    for index, ends in enumerate(user.run(DRAWN_EDGES)):
        seen = user.click_at(user.run(POINT_OF_LINE, index=index, isAside=False))
        assert_plays(seen, ends)
        lists.append(sorted(seen["transfers"]))
    loops = """return all(".loop").map((loop) => {
      const away = (node) => distance(middleOf(node), middleOf(loop));
      return all(".node").sort((a, b) => away(a) - away(b))[0].title;
    });"""
    for index, node in enumerate(user.run(loops)):
        seen = user.click(".loop", index)
        assert_plays(seen, [node, node])
        lists.append(sorted(seen["transfers"]))
    assert sorted(lists) == transfers_by_pair(case.certificate)
    last = seen["transfers"][-1]
    assert user.click("#transfer-list button", len(seen["transfers"]) - 1)["title"].split()[1] == str(last)


@on("chair")
def test_a_click_beside_the_badge_chooses_the_line_under_it(user):
    for index, ends in enumerate(user.run(DRAWN_EDGES)):
        assert_plays(user.click_at(user.run(POINT_OF_LINE, index=index, isAside=True)), ends)


def assert_shows_level(user, seen, name):
    assert (seen["nodes"], seen["edges"], seen["playing"]) == ([name], [], False)
    ticked = user.texts("#sets :checked ~ span")
    assert all(text == name or text.startswith(f"{name}, part ") for text in ticked)
    assert seen["title"] == (f"Graspable set of {name}" if ticked else name)
    return bool(ticked)


@everywhere
def test_a_click_on_each_node_chooses_that_node(user, case):
    names = user.texts(".node")
    assert len(set(names)) == len(names)
    with_sets = sum(assert_shows_level(user, user.click(".node img", index), name) for index, name in enumerate(names))
    assert with_sets == sum(bool(level["cell_runs"]) for level in case.certificate["levels"])


@everywhere
def test_the_keyboard_chooses_each_node_and_edge(user):
    user.tab_to("#graph button")
    user.press("Home")
    for name in user.texts(".node"):
        assert_shows_level(user, user.type("Enter", "ArrowRight"), name)
    for title in user.run("return all('.edge').map((edge) => edge.title);"):
        seen = user.type("Enter", "ArrowRight")
        assert_plays(seen, title.split(":")[0].split(" ↔ "))
    assert user.tab_to("#transfer-list button") == 1
    assert user.type("End", "Enter")["title"].split()[1] == str(seen["transfers"][-1])
    seen = user.type("Escape")
    assert (seen["edges"], seen["playing"], seen["title"][-10:]) == ([], False, "1 transfer")


@everywhere
def test_nothing_in_the_graph_covers_anything(user):
    assert user.run(CROWDING) == {"overlaps": [], "cut": 0, "text": 12}


@on("chair")
def test_the_graph_zooms(user):
    def spread():
        return user.run("return middleOf(all('.node')[3])[1] - middleOf(all('.node')[0])[1];")

    before, badge = spread(), user.scroll_to(".edge", 2)
    user.wheel(*map(round, badge), -200, control=True)
    assert user.run("await drawn(); return middleOf(all('.edge')[2]);") == pytest.approx(badge, abs=3)
    assert spread() > 1.3 * before
    assert user.click_at(badge)["edges"] == [user.run("return all('.edge')[2].title;")]
    user.press(*"-----")
    assert spread() == pytest.approx(before)
    user.click("#graph-in")
    assert spread() > 1.3 * before
    user.click("#graph-out")
    assert spread() == pytest.approx(before)


@on("chair")
def test_the_title_follows_the_ticks(user):
    nodes, sets = user.texts(".node"), user.texts("#set-list span")
    assert user.click(".node img", nodes.index("on_back"))["title"] == "Graspable set of on_back"
    assert user.click("#set-list input", sets.index("on_back"))["title"] == "No graspable set is ticked"
    seen = user.click("#set-list input", sets.index("upright"))
    assert (seen["title"], seen["nodes"]) == ("Graspable set of upright", ["upright"])


@on("tote")
def test_the_wheel_zooms_to_the_pointer(user):
    where = "await drawn(); return viewer.cell.arms.map(({ tool }) => onScreen(tool.getWorldPosition(new Vector3())));"
    home, before = user.sees()["camera"], user.run(where)
    user.wheel(*map(round, before[0]), -300)
    after = user.run(where)
    assert after[0] == pytest.approx(before[0], abs=2)
    assert math.dist(*after) > 1.1 * math.dist(*before)
    assert user.click("#reset")["camera"] == pytest.approx(home, abs=1e-3)


@on("tote")
def test_the_keyboard_moves_the_camera(user):
    user.tab_to("#canvas")
    home = user.sees()["camera"]
    for there, back, turns in [
        ("ArrowLeft", "ArrowRight", True),
        ("ArrowUp", "ArrowDown", True),
        ("Shift+ArrowLeft", "Shift+ArrowRight", False),
        ("+", "-", False),
    ]:
        moved = user.type(there)["camera"]
        assert math.dist(moved[:3], home[:3]) > 0.02
        assert (moved[3:] != pytest.approx(home[3:], abs=1e-6)) == turns
        assert user.type(back)["camera"] == pytest.approx(home, abs=1e-6)
    turned = user.type(*["ArrowLeft"] * 3, *"++++++++")["camera"]
    assert user.out_of_sight() != []
    assert user.type("f")["camera"][3:] == pytest.approx(turned[3:], abs=1e-6)
    assert user.out_of_sight([0, 0.5, 1]) == []
    assert user.type("r")["camera"] == pytest.approx(home, abs=1e-3)


@on("chair", "tote", "carton")
def test_a_transfer_is_framed_and_the_plan_is_found_as_it_was_left(user):
    user.click("#time")
    user.tab_to("#canvas")
    left = user.type(*["Shift+ArrowLeft"] * 12, *"++++++")
    assert left["time"] > 0
    user.click(".edge")
    user.run("await drawn();")
    assert user.out_of_sight([0, 0.25, 0.5, 0.75, 1]) == []
    back = user.click("#show-plan")
    assert back == left | {"camera": pytest.approx(left["camera"], abs=1e-6)}


@everywhere
def test_play_is_a_few_presses_away_and_escape_stops_it(user):
    user.click("#title")
    assert user.tab_to("#play") <= 4
    assert user.type("Space")["playing"]
    assert not user.type("Escape")["playing"]


@on("chair", "tote", "carton")
def test_on_a_phone(phone_user):
    user = phone_user
    script = "await drawn(); return [document.documentElement.scrollWidth, one('#segments').offsetWidth];"
    page_width, timeline_width = user.run(script)
    assert page_width <= PHONE[0]
    assert timeline_width >= 320
    assert user.run(CROWDING) == {"overlaps": [], "cut": 0, "text": 12}

    user.click(".node img")
    labels = """
      await drawn();
      const stage = one("#stage").getBoundingClientRect();
      return all(".label").map((label) => label.getBoundingClientRect()).filter(
        ({ left, right, top, bottom, width }) =>
          width > 0 && left >= stage.left && right <= stage.right && top >= stage.top && bottom <= stage.bottom + 1,
      ).length;
    """
    assert user.run(labels) == 4
    assert user.click(".edge", len(user.texts(".edge")) - 1)["title"].startswith("Transfer")
    user.run("await drawn();")
    assert user.out_of_sight([0, 0.5, 1]) == []
    assert user.run("return scrollY;") > 0
    assert user.covered("#play", "#time", "#clock") == []


@on("tote", "blocked")
def test_on_a_phone_a_note_leaves_the_picture_free(phone_user):
    user = phone_user
    assert user.click("#mark-list button")["note"]
    script = """
      await drawn();
      return ["#canvas", "#mark-note", "#ring"].map((id) => one(id).getBoundingClientRect().toJSON());
    """
    picture, note, ring = user.run(script)
    assert note["top"] >= picture["bottom"] - 0.5
    assert picture["height"] >= 120
    assert picture["top"] < ring["top"] + ring["height"] / 2 < picture["bottom"]
    assert user.covered("#mark-text", "#play") == []

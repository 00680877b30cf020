"""`bimanual view`, and its page in a real browser."""

import itertools
import json
import math
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from browsers import PATIENCE_S, playwright_chromium
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BIMANUAL", str(ROOT / "build/bin/bimanual"))
FORMATS = ROOT / "tests/formats"
SCENE = yaml.safe_load((FORMATS / "scene_1.yaml").read_text())
CERTIFICATE = FORMATS / "certificate_1.json"
MARKUP = '</script><!--<script><b id="made">é&amp;'

# What is drawn: the object in the world, and each tool and its fingers in the object's frame.
DRAWN = """async () => {
  const { Vector3 } = await import("three");
  const { object, arms } = (await import("viewer/main.js")).viewer.cell;
  const inObject = (node) => object.worldToLocal(node.getWorldPosition(new Vector3())).toArray();
  return {
    xyz: object.position.toArray(),
    quat_xyzw: object.quaternion.toArray(),
    tools: arms.map(({ tool }) => inObject(tool)),
    fingers: arms.map(({ frames }) => frames.slice(-2).map(inObject)),
  };
}"""
# Of each solid of the body that has this name.
BOUNDS = """async (name) => {
  const { Box3 } = await import("three");
  const solids = (await import("viewer/main.js")).viewer.cell.bodies.solidsOf(name);
  const boxes = solids.map((solid) => new Box3().setFromObject(solid));
  return boxes.map(({ min, max }) => [...min.toArray(), ...max.toArray()]);
}"""


def bimanual(*arguments, exit_code=0):
    result = subprocess.run([PROGRAM, *arguments, "--json"], capture_output=True, text=True)
    assert result.returncode == exit_code, result.stderr
    return json.loads(result.stdout)


def write_scene(file, **changes):
    for name in ("arm.urdf", "gripper.urdf"):
        shutil.copy(FORMATS / name, file.parent)
    file.write_text(yaml.safe_dump(SCENE | changes))
    return file


@pytest.fixture(scope="module")
def browser():
    with playwright_chromium() as chromium:
        yield chromium


@contextmanager
def opened(browser, file):
    """Fails if the page logs an error or asks for any other file."""
    page = browser.new_page(viewport={"width": 800, "height": 600})
    page.set_default_timeout(1000 * PATIENCE_S)
    errors, requests = [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    assert errors == []
    yield page
    assert errors == []
    assert [url for url in requests if not url.startswith("data:")] == [file.as_uri()]
    page.close()


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    placements = {MARKUP if name == "on_front" else name: pose for name, pose in SCENE["placements"].items()}
    return write_scene(tmp_path_factory.mktemp("viewer") / "scene.yaml", placements=placements)


@pytest.fixture(scope="module")
def plan(scene):
    """A slide, and then the sample's flip."""
    file = scene.parent / "plan.json"
    bimanual("plan", scene, "--from", "turned", "--to", "upright", "-o", file)
    joined = json.loads(file.read_text())
    start = joined["segments"][-1]["waypoints"][-1]["t"]
    for segment in json.loads((FORMATS / "plan_1.json").read_text())["segments"]:
        waypoints = [waypoint | {"t": start + waypoint["t"]} for waypoint in segment["waypoints"]]
        joined["segments"].append(segment | {"waypoints": waypoints})
    file.write_text(json.dumps(joined))
    return joined


@pytest.fixture(scope="module")
def shared_page(browser, scene, plan):
    file = scene.parent / "page.html"
    report = bimanual("view", scene, CERTIFICATE, scene.parent / "plan.json", "-o", file)
    del report["warnings"]
    assert report == {"page": str(file), "bytes": file.stat().st_size, "plan": True, "certificate": True}
    with opened(browser, file) as page:
        yield page


@pytest.fixture
def page(shared_page):
    """One page serves most tests, since drawing without a graphics card is slow to start."""
    shared_page.locator("#show-plan").dispatch_event("click")
    return shared_page


@pytest.fixture
def latest_page(browser, scene, tmp_path):
    """With a certificate that is shown as its file has it. An older one is surveyed again as it is read."""
    bimanual("view", scene, FORMATS / "certificate_4.json", "-o", tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as page:
        yield page


def seek(page, seconds):
    script = "(slider, t) => { slider.valueAsNumber = t; slider.dispatchEvent(new Event('input')); }"
    page.locator("#time").evaluate(script, seconds)
    return page.evaluate(DRAWN)


def clock(page):
    return float(page.locator("#time").input_value())


def assert_held(drawn):
    """Each tool is within a pad's reach of a panel of the object, with its fingers as far apart as that is thick."""
    for tool, fingers in zip(drawn["tools"], drawn["fingers"], strict=True):
        outside = [
            math.hypot(*(max(abs(tool[i] - box["xyz"][i]) - box["size"][i] / 2, 0) for i in range(3)))
            for box in SCENE["object"]["boxes"]
        ]
        assert min(outside) < 0.01
        assert math.dist(*fingers) == pytest.approx(0.02, abs=0.002)


def test_the_grippers_carry_the_object_as_the_plan_says(page, plan):
    transfers = [segment["waypoints"] for segment in plan["segments"] if segment["kind"] == "transfer"]
    assert len(transfers) >= 2
    for waypoints in transfers:
        grasp = seek(page, waypoints[0]["t"])
        assert_held(grasp)
        before, after = waypoints[len(waypoints) // 2 - 1 :][:2]
        drawn = seek(page, 0.75 * before["t"] + 0.25 * after["t"])
        between = [0.75 * a + 0.25 * b for a, b in zip(before["object"]["xyz"], after["object"]["xyz"], strict=True)]
        assert drawn["xyz"] == pytest.approx(between, abs=1e-6)
        for tool, held in zip(drawn["tools"], grasp["tools"], strict=True):
            assert math.dist(tool, held) < 0.5e-3


def test_a_click_on_the_timeline_redraws_the_object(page):
    def picture():
        script = """async () => {
          await new Promise(requestAnimationFrame);
          await new Promise(requestAnimationFrame);
        }"""
        page.evaluate(script)
        return page.screenshot(clip={"x": 100, "y": 150, "width": 300, "height": 250})

    start = picture()
    assert picture() == start
    slider = page.locator("#time")
    slider.click(position={"x": slider.bounding_box()["width"] - 1, "y": 10})
    assert page.evaluate(DRAWN)["xyz"] == pytest.approx(SCENE["placements"]["on_front"]["xyz"], abs=1e-6)
    assert picture() != start


def test_the_timeline_tells_slides_from_flips(page, plan):
    script = "bands => bands.map(band => [band.className, getComputedStyle(band).backgroundColor, band.style.width])"
    kinds, colours, widths = zip(*page.locator("#segments i").evaluate_all(script), strict=True)
    assert [kind == "transit" for kind in kinds] == [segment["kind"] == "transit" for segment in plan["segments"]]
    *slides, flip = (kind for kind in kinds if kind != "transit")
    assert (set(slides), flip) == ({"typeA"}, "typeB")
    assert len(set(colours)) == 3
    times = [[waypoint["t"] for waypoint in segment["waypoints"]] for segment in plan["segments"]]
    shares = [100 * (t[-1] - t[0]) / times[-1][-1] for t in times]
    assert [float(width.rstrip("%")) for width in widths] == pytest.approx(shares, abs=0.01)


def test_it_plays_at_the_chosen_speed_and_pauses(page):
    page.select_option("#speed", "0.1")
    started = time.monotonic()
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.locator("#clock")).not_to_contain_text("0.00 /", timeout=30_000)
    page.get_by_role("button", name="Pause").click()
    paused_at = clock(page)
    assert 0 < paused_at <= 0.1 * (time.monotonic() - started)
    page.wait_for_timeout(300)
    assert clock(page) == paused_at


def test_a_click_on_an_edge_plays_its_transfer(page):
    (transfer,) = json.loads(CERTIFICATE.read_text())["transfers"]
    page.select_option("#speed", "4")
    page.locator(".edge").first.click()
    # More are found as a certificate of format 1 is read.
    page.locator("#transfer-list").get_by_text("no. 1", exact=True).click()
    expect(page.locator("#title")).to_have_text("Transfer 1 of the certificate")
    expect(page.locator("#play")).to_have_text("Play", timeout=60_000)
    for drawn, row in (page.evaluate(DRAWN), transfer["waypoints"][-1]), (seek(page, 0), transfer["waypoints"][0]):
        assert drawn["xyz"] == pytest.approx(row[:3], abs=1e-6)
        assert abs(sum(a * b for a, b in zip(drawn["quat_xyzw"], row[3:7], strict=True))) == pytest.approx(1)
        assert_held(drawn)


def test_a_click_on_a_node_draws_the_cells_of_its_component(latest_page):
    page = latest_page
    # By the divergence theorem, a closed surface's triangles sum to its volume and its moments.
    measure = """async () => {
      const { Vector3 } = await import("three");
      const { volumes, height } = (await import("viewer/main.js")).viewer.sets;
      return [...volumes.values()].filter(({ visible }) => visible).map(({ children: [{ geometry }] }) => {
        const corners = geometry.attributes.position;
        const moment = new Vector3();
        let volume = 0;
        for (let i = 0; i < corners.count; i += 3) {
          const [a, b, c] = [0, 1, 2].map((k) => new Vector3().fromBufferAttribute(corners, i + k));
          const part = a.dot(b.clone().cross(c)) / 6;
          volume += part;
          moment.addScaledVector(a.add(b).add(c), part / 4);
        }
        return [volume / height, moment.x / volume, moment.y / volume, moment.z / volume / height];
      });
    }"""
    certificate = json.loads((FORMATS / "certificate_4.json").read_text())
    origin, step, (_, rows, angles) = (certificate["grid"][key] for key in ("origin", "step", "size"))
    pictures = set()
    for component in certificate["levels"]:
        runs = component["cell_runs"]
        cells = [first + i for first, count in zip(runs[::2], runs[1::2], strict=True) for i in range(count)]
        x = sum(origin[0] + step * (cell // angles // rows) for cell in cells) / len(cells)
        y = sum(origin[1] + step * (cell // angles % rows) for cell in cells) / len(cells)
        turn = sum((cell % angles + 0.5) / angles for cell in cells) / len(cells)
        node = page.locator(".node").nth(component["class"])
        node.click()
        (drawn,) = page.evaluate(measure)
        assert drawn[:3] == pytest.approx([len(cells) * step**2 / angles, x, y], abs=1e-5)
        assert drawn[3] == pytest.approx(turn, abs=2e-3)
        pictures.add(node.locator("img").get_attribute("src"))
    assert len(pictures) == 2


def test_names_stay_text(page):
    page.get_by_role("button", name=MARKUP, exact=True).dispatch_event("click")
    expect(page.locator("#title")).to_have_text(f"Graspable set of {MARKUP}")
    expect(page.locator("#set-list")).to_contain_text(MARKUP)
    expect(page.locator("#made")).to_have_count(0)


def test_a_scene_alone_shows_its_mesh_and_its_classes(browser, tmp_path):
    bench = {"mass": 0.8, "mesh": {"file": str(ROOT / "models/bench.ply"), "scale": 0.001}}
    arms = [SCENE["arms"][0] | {"name": MARKUP}, SCENE["arms"][1]]
    scene = write_scene(tmp_path / "scene.yaml", object=bench, arms=arms, placements={"upright": {}})
    bimanual("view", scene, "-o", tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as page:
        assert page.evaluate(BOUNDS, "the object") == [pytest.approx([-0.1, -0.15, 0, 0.1, 0.15, 0.22], abs=1e-6)]
        expect(page.locator(".node")).to_have_count(6)
        expect(page.locator("#caption")).to_contain_text(MARKUP)
        expect(page.locator("#transport")).to_be_hidden()


def test_nests_and_regions_are_drawn_where_the_scene_has_them(browser, tmp_path):
    file = tmp_path / "page.html"
    bimanual("view", ROOT / "models/tote.yaml", "-o", file)
    measure = """async () => {
      const { Box3 } = await import("three");
      const { goals } = (await import("viewer/main.js")).viewer.cell;
      const boxes = goals.map((goal) => new Box3().setFromObject(goal));
      return boxes.map(({ min, max }) => [...min.toArray(), ...max.toArray()]);
    }"""
    with opened(browser, file) as page:
        nest, region = page.evaluate(measure)
        # The tote is 0.17 m high, and the arrow over it is as long as the way in.
        assert nest == pytest.approx([0.2, -0.2, 0, 0.5, 0.2, 0.22], abs=1e-3)
        assert region == pytest.approx([-0.5, -0.15, 0, -0.35, 0.15, 0], abs=3e-3)


def test_a_regrasp_says_which_arm_lets_go(browser, tmp_path):
    sign, plan, file = ROOT / "models/sign.yaml", tmp_path / "plan.json", tmp_path / "page.html"
    bimanual("plan", sign, "--from", "face_up", "--to", "face_down", "-o", plan)
    bimanual("view", sign, plan, "-o", file)
    regrasps = [segment for segment in json.loads(plan.read_text())["segments"] if segment["kind"] == "regrasp"]
    assert regrasps
    with opened(browser, file) as page:
        for segment in regrasps:
            first, last = segment["waypoints"][0], segment["waypoints"][-1]
            holds, lets_go = ("left", "right") if first["arms"][0] == last["arms"][0] else ("right", "left")
            seek(page, (first["t"] + last["t"]) / 2)
            expect(page.locator("#caption")).to_have_text(f"Regrasp: {lets_go} lets go, while {holds} holds the object")


def test_a_plan_that_time_left_unchecked_is_not_passed(browser, scene, tmp_path):
    bimanual("view", scene, FORMATS / "plan_1.json", "--time-limit", "1e-9", "-o", tmp_path / "page.html")
    with opened(browser, tmp_path / "page.html") as page:
        expect(page.locator("#verdict")).to_have_text("Not checked: time ran out")


def test_a_scan_is_drawn_without_what_is_known(browser, tmp_path):
    on_table, aloft = "0.305 0.005 0.001", "0.805 0.005 0.905"
    header = ["ply", "format ascii 1.0", "element vertex 2", *(f"property float {axis}" for axis in "xyz")]
    (tmp_path / "scan.ply").write_text("\n".join([*header, "end_header", on_table, aloft, ""]))
    scan = {"name": "scan", "points": "scan.ply", "voxel": 0.01, "remove_known": 0.04}
    scene = write_scene(tmp_path / "scene.yaml", obstacles=[scan])
    for files in [], [FORMATS / "plan_1.json"]:
        bimanual("view", scene, *files, "-o", tmp_path / "page.html")
        with opened(browser, tmp_path / "page.html") as page:
            (drawn,) = page.evaluate(BOUNDS, "scan")
        assert drawn == pytest.approx([0.8, 0, 0.9, 0.81, 0.01, 0.91], abs=1e-6)


def write_lift(file):
    """One robot: the sample's two arms on a beam that slides up."""
    robot = ElementTree.fromstring("""<robot name="lift">
      <link name="foot">
        <collision><origin xyz="-0.9 0 0.1"/><geometry><box size="0.1 0.1 0.2"/></geometry></collision></link>
      <link name="beam">
        <collision><origin xyz="-0.7 0 0.2"/><geometry><box size="0.1 1 0.1"/></geometry></collision></link>
      <joint name="lift" type="prismatic"><parent link="foot"/><child link="beam"/><axis xyz="0 0 1"/>
        <limit lower="0.01" upper="0.5" velocity="0.5" effort="5000"/></joint>
    </robot>""")
    for arm in SCENE["arms"]:
        side, parts = arm["name"], ElementTree.parse(FORMATS / "arm.urdf").getroot()
        for element, key in itertools.product(parts.iter(), ("name", "link")):
            if key in element.attrib:
                element.set(key, f"{side}_{element.get(key)}")
        robot.extend(parts)
        mount = ElementTree.SubElement(robot, "joint", name=f"{side}_mount", type="fixed")
        ElementTree.SubElement(mount, "parent", link="beam")
        ElementTree.SubElement(mount, "child", link=parts.find("link").get("name"))
        ElementTree.SubElement(mount, "origin", xyz=" ".join(map(str, arm["base"]["xyz"])))
    ElementTree.ElementTree(robot).write(file)


def test_what_both_arms_share_is_drawn_once_and_moves(browser, tmp_path):
    write_lift(tmp_path / "lift.urdf")
    arms = [
        arm | {"urdf": "lift.urdf", "base": {}, "flange": f"{arm['name']}_flange", "home": [0.05, *arm["home"]]}
        for arm in SCENE["arms"]
    ]
    scene = write_scene(tmp_path / "scene.yaml", arms=arms, settings={"move_shared_joints": True})
    plan = json.loads((FORMATS / "plan_1.json").read_text())
    start = plan["segments"][0]["waypoints"][0]
    waypoints = [start | {"t": t, "arms": [[z, *q] for q in start["arms"]]} for t, z in [(0, 0.05), (2, 0.45)]]
    plan["segments"] = [{"kind": "transit", "waypoints": waypoints}]
    plan["joint_names"] = [
        ["lift", *(f"{arm['name']}_{name}" for name in names)]
        for arm, names in zip(arms, plan["joint_names"], strict=True)
    ]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    bimanual("view", scene, tmp_path / "plan.json", "-o", tmp_path / "page.html")
    count = """async () => {
      let solids = 0;
      for (const { root } of (await import("viewer/main.js")).viewer.cell.arms)
        root.traverse((node) => (solids += node.isMesh === true));
      return solids;
    }"""
    own, gripper = ((tmp_path / name).read_text().count("<collision>") for name in ("lift.urdf", "gripper.urdf"))
    with opened(browser, tmp_path / "page.html") as page:
        assert page.evaluate(count) == own + 2 * gripper
        low, high = seek(page, 0), seek(page, 1)
        for name in "left/beam", "right/beam":
            assert page.evaluate(BOUNDS, name) == [pytest.approx([-0.75, -0.5, 0.4, -0.65, 0.5, 0.5], abs=1e-6)]
        assert [up[2] - down[2] for down, up in zip(low["tools"], high["tools"], strict=True)] == pytest.approx(
            [0.2] * 2
        )
        expect(page.locator("#effort-list li", has_text="/lift")).to_have_text(re.compile(r" of 5000 N$"))


def last_waypoint(plan):
    return plan["segments"][-1]["waypoints"][-1]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda plan: plan["joint_names"][1].reverse(), "joint names differ from those of 'right'"),
        (lambda plan: plan["segments"].clear(), "no segments"),
        (lambda plan: plan["segments"][1]["waypoints"].clear(), "segment 1 has no waypoints"),
        (lambda plan: last_waypoint(plan)["arms"][0].pop(), "5 joint values for the 6 joints"),
        (lambda plan: last_waypoint(plan).update(t=0), "t is 0, after"),
        (lambda plan: plan.pop("segments"), "segments: this key is missing"),
    ],
)
def test_a_plan_that_cannot_be_played_is_refused(scene, tmp_path, damage, message):
    plan = json.loads((FORMATS / "plan_1.json").read_text())
    damage(plan)
    file = tmp_path / "plan.json"
    file.write_text(json.dumps(plan))
    error = bimanual("view", scene, file, "-o", tmp_path / "page.html", exit_code=2)["error"]
    assert str(file) in error
    assert message in error
    assert list(tmp_path.iterdir()) == [file]


def test_files_that_do_not_fit_are_refused(scene, tmp_path):
    plan = Path(shutil.copy(FORMATS / "plan_1.json", tmp_path))
    page = tmp_path / "page.html"
    for arguments, message in [
        ([scene, plan, plan, "-o", page], "a second plan"),
        ([scene, CERTIFICATE, CERTIFICATE, "-o", page], "a second certificate"),
        ([ROOT / "models/chair.yaml", CERTIFICATE, "-o", page], "made for another cell"),
        ([scene, tmp_path / "absent.json", "-o", page], "absent.json"),
        ([scene, plan, "-o", plan], "would be lost"),
    ]:
        assert message in bimanual("view", *arguments, exit_code=2)["error"]
    assert list(tmp_path.iterdir()) == [plan]
    assert plan.read_bytes() == (FORMATS / "plan_1.json").read_bytes()

"""A campaign through the real tools: GNU parallel, ompl_benchmark_statistics and Planner Arena."""

import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BIMANUAL", str(ROOT / "build/bin/bimanual"))
OURS = ["CCPlanner", "InPlacementPlanner", "ManipulationPlanner", "ManipulationPlanner_Cold"]
BASELINES = [f"RRTConnect_{space}" for space in ("ClosedChain", "Projected", "Atlas", "TangentBundle")]
BASELINES += ["RandomMMP_InPlacement", "RandomMMP_Whole"]


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("campaign")
    for name in ("arm.urdf", "gripper.urdf"):
        shutil.copy(ROOT / "tests/formats" / name, folder)
    scene = folder / "1 chaise-lòngue'); DROP TABLE runs; --.yaml"
    scene.write_text((ROOT / "tests/formats/scene_1.yaml").read_text().replace("name: left", 'name: "a\\n|>>>"'))
    bench = [PROGRAM, "bench", scene, "--runs", "4", "--time-limit", "1", "--shard", "{}/2", "-o", "{}.log"]
    subprocess.run(["parallel", "--quote", "--halt", "now,fail=1", *bench, ":::", "1", "2"], cwd=folder, check=True)
    merged = subprocess.run(
        ["ompl_benchmark_statistics", *folder.glob("*.log"), "-d", "all.db"],
        cwd=folder,
        check=True,
        capture_output=True,
        text=True,
    )
    assert merged.stderr == ""
    assert all(line.startswith(("Processing", "Parsing")) for line in merged.stdout.splitlines())
    return folder / "all.db"


def test_shards_merge_into_one_campaign(database):
    with closing(sqlite3.connect(database)) as connection:
        experiments = "SELECT count(DISTINCT name), count(DISTINCT scene_hash), max(campaign_seed) FROM experiments"
        assert connection.execute(experiments).fetchone() == (3, 1, 1)
        suites = "SELECT count(DISTINCT name) FROM runs JOIN experiments ON experiments.id = experimentid"
        assert set(connection.execute(suites + " GROUP BY plannerid")) == {(1,)}
        rows = connection.execute(
            "SELECT name, count(*), count(DISTINCT query_number), min(collision_checks), max(chain_error)"
            " FROM runs JOIN plannerConfigs ON plannerConfigs.id = plannerid GROUP BY plannerid"
        ).fetchall()
    assert sorted(row[0] for row in rows) == sorted("geometric_" + name for name in OURS + BASELINES)
    for _, runs, queries, checks, chain_error in rows:
        assert (runs, queries) == (4, 4)
        assert checks > 0
        assert chain_error is None or chain_error < 0.5e-3


def test_the_results_script_writes_tables_and_a_plot(database, tmp_path):
    script = [sys.executable, ROOT / "benchmarks/results.py", ROOT / "tests/formats/scene_1.yaml", "--program", PROGRAM]
    options = ["--runs", "2", "--database", database, "--plot", tmp_path / "plot.png"]
    tables = subprocess.run([*script, *options], check=True, capture_output=True, text=True).stdout
    assert "| placement classes | 2 |" in tables
    assert "| solved | 2/2 |" in tables
    assert "| CCPlanner | " in tables
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.fixture
def arena(database):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with subprocess.Popen(
        [ROOT / "scripts/arena", database], env=os.environ | {"PORT": str(port)}, start_new_session=True
    ) as server:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if server.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/"
        finally:
            os.killpg(server.pid, signal.SIGTERM)


def test_planner_arena_plots_our_planners(arena, tmp_path):
    with sync_playwright() as playwright:
        # The page asks for a tracking script; nothing may leave this machine.
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=[offline, "--no-proxy-server"]
        )
        page = browser.new_page(viewport={"width": 1900, "height": 900})
        page.goto(arena)
        picture = page.locator("#performance-plot img")
        expect(picture).to_be_visible(timeout=120_000)
        shown = page.locator("#performance-problem").input_value()
        page.locator("#performance-problem").select_option(label=re.sub(r"_[a-z-]+$", "_closed-chain", shown))
        for name in ["CCPlanner", *BASELINES[:4]]:
            page.locator(f"#performance-planner_ui input[value={name}]").check()
        page.wait_for_timeout(1000)
        expect(page.locator("html.shiny-busy, .recalculating:visible")).to_have_count(0, timeout=120_000)
        expect(page.locator(".shiny-output-error:visible")).to_have_count(0)
        page.screenshot(path=tmp_path / "arena.png")

        with_all = picture.get_attribute("src")
        page.locator("#performance-planner_ui input[value=CCPlanner]").uncheck()
        expect(picture).not_to_have_attribute("src", with_all, timeout=60_000)
        browser.close()

"""The viewer, as a file and as a notebook shows it."""

import json
import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

import ompl_bimanual as bm


def test_a_notebook_draws_the_page_inline(cell, plan, certificate):
    output = cell.view(plan, certificate)._repr_html_()
    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
        notebook = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline).new_page()
        errors = []
        notebook.on("pageerror", lambda error: errors.append(str(error)))
        # Jupyter sets innerHTML, which runs no script of the output's own.
        with notebook.expect_event("framenavigated") as opened:
            notebook.evaluate("output => { document.body.innerHTML = output; }", output)
        opened.value.wait_for_load_state()
        arms = opened.value.evaluate("async () => (await import('viewer/main.js')).viewer.cell.arms.length")
    assert (arms, errors) == (2, [])


def test_the_saved_page_holds_what_was_given(cell, plan, tmp_path):
    cell.view().save(tmp_path / "cell.html")
    cell.view(plan).save(tmp_path / "plan.html")
    assert '"plan":null' in (tmp_path / "cell.html").read_text()
    assert '"plan":[{' in (tmp_path / "plan.html").read_text()


def test_another_cells_certificate_is_not_shown(scene, certificate):
    scene.object.mass = 3
    with pytest.raises(bm.InputError, match="another cell"):
        bm.Cell(scene).view(certificate=certificate)


def test_a_job_is_shown_and_exported_whole(tmp_path):
    scene = bm.load_scene(bm.models_folder() / "pallet.yaml")
    pallet, moves = bm.Cell(scene), bm.load_job(scene, bm.models_folder() / "jobs/pallet.yaml").moves
    job = pallet.plan_job(bm.Job(list(moves)[:2]))
    pallet.view(job).save(tmp_path / "job.html")
    data = json.loads(re.search(r'id="data">(.*?)</script>', (tmp_path / "job.html").read_text())[1])
    assert (len(data["job"]["moves"]), data["verdict"]["kind"]) == (2, "valid")
    pallet.export_ros2(job, tmp_path / "steps.json")
    entries = json.loads((tmp_path / "steps.json").read_text())
    assert [entry["move"]["number"] for entry in entries if "move" in entry] == [1, 2]
    pallet.export_csv(job, tmp_path / "job.csv")
    assert float((tmp_path / "job.csv").read_text().split()[-1].split(",")[0]) == pytest.approx(job.duration, abs=0.03)

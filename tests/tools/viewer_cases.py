"""The cells on which the viewer is tried, each with its files and its page."""

import json
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BIMANUAL", ROOT / "build/bin/bimanual")
SHELF = ROOT.parent / "shared/scenes/ur5e_tote.yaml"
ENDS = {
    "chair": ("upright", "tilted_1"),
    "tote": ("on_table", "pocket"),
    "carton": ("upright", "on_end"),
    "shelf": ("on_table", "on_shelf"),
}


def fault_of(scene, plan, *options):
    result = subprocess.run([PROGRAM, "check", scene, plan, *options, "--json"], capture_output=True, text=True)
    assert result.returncode == 1, result.stdout
    return json.loads(result.stdout)["reason"]


class Cases:
    """Makes each of ENDS, and "blocked", once."""

    def __init__(self, program, demo_plan, tmp_path_factory):
        self.program, self.demo_plan, self.new_folder, self.made = program, demo_plan, tmp_path_factory.mktemp, {}

    def get(self, name):
        if name not in self.made:
            self.made[name] = self.blocked() if name == "blocked" else self.planned(name)
        return self.made[name]

    def planned(self, name):
        scene = SHELF if name == "shelf" else ROOT / f"models/{name}.yaml"
        if name == "shelf" and not SHELF.exists():
            pytest.skip("../shared is absent")
        folder = self.demo_plan.parent if name == "chair" else self.new_folder(name)
        plan, certificate, page = (folder / file for file in ("plan.json", "certificate", "page.html"))
        if name != "chair":
            self.program("certify", scene, "-o", certificate)
            self.program("plan", scene, "--from", ENDS[name][0], "--to", ENDS[name][1], "-o", plan)
        self.program("view", scene, plan, certificate, "-o", page)
        segments = json.loads(plan.read_text())["segments"]
        return SimpleNamespace(
            name=name,
            scene=scene,
            plan=plan,
            page=page,
            report=self.program("check", scene, plan),
            segments=segments,
            waypoints=[waypoint for segment in segments for waypoint in segment["waypoints"]],
            certificate=json.loads(certificate.read_text()),
        )

    def blocked(self):
        """The tote's plan, with a post in the way of its transfer. The post's name begins as an arm's does."""
        tote, folder = self.get("tote"), self.new_folder("blocked")
        post = {"name": "left post", "size": [0.02, 0.02, 0.4], "xyz": [0.1, 0, 0.2]}
        obstacles, page = folder / "post.yaml", folder / "page.html"
        obstacles.write_text(json.dumps({"obstacles": [post]}))
        self.program("view", tote.scene, tote.plan, "--obstacles", obstacles, "-o", page)
        return SimpleNamespace(**vars(tote) | {"page": page, "obstacles": obstacles})

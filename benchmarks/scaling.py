"""Certifies the built-in stool with the usual triangles, boxes, obstacles, grasps and cells, and ten times as many."""

import argparse
import base64
import itertools
import json
import math
import os
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parent.parent
BYTES_PER_GRASP = 64  # a pose and an opening, in doubles
Scene = dict[str, Any]


def slices(box: dict[str, list[float]], count: int) -> list[dict[str, list[float]]]:
    axis = box["size"].index(max(box["size"]))
    pieces = []
    for index in range(count):
        size, xyz = list(box["size"]), list(box["xyz"])
        size[axis] /= count
        xyz[axis] += (index + 0.5 - count / 2) * size[axis]
        pieces.append({"size": size, "xyz": xyz})
    return pieces


def with_boxes(scene: Scene, factor: int, _: Path) -> int:
    scene["object"]["boxes"] = [piece for box in scene["object"]["boxes"] for piece in slices(box, factor)]
    return len(scene["object"]["boxes"])


def with_triangles(scene: Scene, factor: int, folder: Path) -> int:
    cuts = round(6 * math.sqrt(factor))
    lines = []
    for box, normal, side in itertools.product(scene["object"].pop("boxes"), range(3), (-0.5, 0.5)):
        for i, j in itertools.product(range(cuts), repeat=2):
            for u, v in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)):
                unit = [u / cuts - 0.5, v / cuts - 0.5]
                unit.insert(normal, side)
                lines.append("v " + " ".join(str(box["xyz"][k] + unit[k] * box["size"][k]) for k in range(3)))
            lines.append("f -4 -3 -2 -1")
    (folder / "stool.obj").write_text("\n".join(lines) + "\n")
    scene["object"]["mesh"] = {"file": "stool.obj"}
    return 2 * len(lines) // 5


def with_obstacles(scene: Scene, factor: int, _: Path) -> int:
    """Lamps in a ring overhead, within the arms' reach."""
    angles = [math.tau * index / (10 * factor) for index in range(10 * factor)]
    scene["obstacles"] = [
        {"name": "lamp", "size": [0.03] * 3, "xyz": [0.6 * math.cos(a), 0.9 * math.sin(a), 1.0]} for a in angles
    ]
    return len(angles)


def with_grasps(scene: Scene, factor: int, _: Path) -> None:
    scene["settings"] = {"grasp_spacing": 0.044 / factor}


def with_cells(scene: Scene, factor: int, _: Path) -> None:
    scene["settings"] = {"grid_step": 0.1 / math.sqrt(factor)}


def count_in(certificate: Path, what: str) -> int:
    document = json.loads(certificate.read_text())
    if what == "grasps":
        return len(base64.b64decode(document["grasps"][0]["poses"])) // BYTES_PER_GRASP
    return int(math.prod(document["grid"]["size"]))


def certify(program: Path, scene: Path) -> tuple[float, float, str]:
    """Seconds, MiB, and whether it is complete."""
    command = [str(program), "certify", str(scene), "-o", str(scene.with_suffix(".json")), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer = json.loads(process.stdout.read() if process.stdout else "")
        usage = os.wait4(process.pid, 0)[2]
    if "error" in answer:
        raise SystemExit(answer["error"])
    return answer["seconds"], usage.ru_maxrss / 1024, "yes" if answer["complete"] else "no"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/bimanual")
    program = parser.parse_args().program
    text = (ROOT / "models/stool.yaml").read_text().replace("urdf: ", f"urdf: {ROOT}/models/")
    print("| more | count | certificate, s | memory, MiB | complete | ratio of times |\n" + "| --- " * 6 + "|")
    changes: dict[str, Callable[[Scene, int, Path], int | None]] = {
        "triangles": with_triangles,
        "boxes": with_boxes,
        "obstacles": with_obstacles,
        "grasps": with_grasps,
        "grid points": with_cells,
    }
    for name, change in changes.items():
        rows = []
        for factor in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                scene = yaml.safe_load(text)
                count = change(scene, factor, Path(folder))
                Path(folder, "scene.yaml").write_text(yaml.safe_dump(scene))
                cost = certify(program, Path(folder, "scene.yaml"))
                rows.append((count or count_in(Path(folder, "scene.json"), name), *cost))
        formats = ["{} → {}", "{:.1f} → {:.1f}", "{:.0f} → {:.0f}", "{} → {}"]
        cells = [form.format(*pair) for form, *pair in zip(formats, *rows, strict=True)]
        print(f"| {name} | {' | '.join(cells)} | {rows[1][1] / rows[0][1]:.1f} |")


if __name__ == "__main__":
    main()

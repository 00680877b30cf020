"""Plans random queries on built-in scenes, and counts those that survive in MuJoCo with each base 1 mm off.

In a scene with nests, every other plan ends in one.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from mujoco_cell import Keys, add_cup_option, read_scene
from replay import bimanual, has_landed, replay

MODELS = Path(__file__).resolve().parents[1] / "models"


def random_pose(placements: list[Keys], random: np.random.Generator) -> str:
    """A named placement, shifted by up to 0.2 m and turned about the table's middle."""
    pose = placements[random.integers(len(placements))]
    (x, y, z), (roll, pitch, yaw), turn = pose["xyz"], pose["rpy"], random.uniform(-np.pi, np.pi)
    moved = complex(x, y) * np.exp(1j * turn) + complex(*random.uniform(-0.2, 0.2, 2))
    return f"{moved.real},{moved.imag},{z},{roll},{pitch},{yaw + turn}"


def trial(scene: Path, certificate: Path, seed: int, cup_give: float) -> Keys:
    random, plan = np.random.default_rng(seed), certificate.with_name(f"{seed}.json")
    placements = list(read_scene(scene)["placements"].values())
    nests = read_scene(scene).get("nests", [])
    for _ in range(100):
        ends = [f"--{end}={random_pose(placements, random)}" for end in ("from", "to")]
        if nests and seed % 2 == 1:
            ends[1] = f"--to={nests[random.integers(len(nests))]['name']}"
        if bimanual("plan", scene, *ends, "--certificate", certificate, "--threads", 1, "-o", plan).get("transfers"):
            return replay(scene, plan, base_error=0.001, seed=seed, cup_give=cup_give)
    raise RuntimeError(f"{scene}: no random query was solved")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", type=Path)
    parser.add_argument("--plans", type=int, default=100)
    add_cup_option(parser)
    arguments = parser.parse_args()
    scenes = arguments.scenes or [MODELS / f"{name}.yaml" for name in ("chair", "stool", "side_table")]
    seeds = range(arguments.plans)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        certificates = {scene: Path(folder, f"{number}.certificate") for number, scene in enumerate(scenes)}
        for scene, certificate in certificates.items():
            bimanual("certify", scene, "-o", certificate)
        chosen = [scenes[seed % len(scenes)] for seed in seeds]
        run = partial(trial, cup_give=arguments.cup_give)
        ends = list(pool.map(run, chosen, map(certificates.__getitem__, chosen), seeds))
    good = list(map(has_landed, ends))
    for seed in seeds:
        if not good[seed]:
            print(f"{chosen[seed].stem}, seed {seed}: {ends[seed]}")
    medians = (np.median([end[key] for end in ends]) for key in ("millimetres", "degrees"))
    print(f"{sum(good)} of {len(good)} end within 5 mm and 1° with no unintended contact.")
    print("The medians are {:.2f} mm and {:.2f}°.".format(*medians))


if __name__ == "__main__":
    main()

"""Runs the ROS 2 export of a job in MuJoCo, and says where each object ends.

An object that stays is a free body from then on, so later moves stack on it where it really is, and may push it.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from mujoco_cell import CUP_GIVE, Keys, UnsupportedInputError, add_cup_option, build_model, read_scene, stayed_name
from numpy.typing import NDArray
from replay import Controllers, error_of, exported, has_landed, pose_of, read_plan, shift_bases

Pose = NDArray[np.float64]


def moves_of(entries: list[Keys]) -> list[list[Keys]]:
    """The entries of each. Nothing happens while the arms wait, so those steps are left out."""
    moves: list[list[Keys]] = []
    for entry in entries:
        if "move" in entry:
            moves.append([])
        if entry["type"] != "ompl_bimanual/Wait":
            moves[-1].append(entry)
    return moves


def is_same_placement(first: Pose, second: Pose) -> bool:
    error = error_of(first, second)
    return bool(error["millimetres"] < 2 and np.radians(error["degrees"]) < 0.01)


def replay_job(
    scene_file: Path, folder: Path, base_error: float = 0, seed: int = 1, cup_give: float = CUP_GIVE
) -> list[Keys]:
    """For each move: its unintended contacts, and how far from its goal its object is when it was last in the cell."""
    if not folder.is_dir():
        raise UnsupportedInputError(f"{folder} is not a folder of `bimanual job`")
    scene = read_scene(scene_file)
    shift_bases(scene, base_error, seed)
    goals: list[Pose] = []
    reached: list[Pose] = []
    contacts: list[list[str]] = []
    stayed: list[int] = []  # indices of moves
    for index, entries in enumerate(moves_of(exported(scene_file, folder))):
        plan = read_plan(folder / f"{index + 1}.json")
        model = build_model(
            scene, scene_file.parent, plan["joint_names"], scene["object"]["mass"], cup_give, len(stayed)
        )
        controllers = Controllers(model, scene, plan)
        body, left = controllers.data.joint("object"), {m: stayed_name(i) for i, m in enumerate(stayed)}
        if goals and index - 1 not in stayed and is_same_placement(body.qpos, goals[-1]):
            body.qpos = reached[-1]
        for move, name in left.items():
            controllers.data.joint(name).qpos = reached[move]
        controllers.play(entries)
        for move, name in left.items():
            reached[move] = controllers.data.joint(name).qpos.copy()
        goals.append(pose_of(plan["segments"][-1]["waypoints"][-1]))
        reached.append(body.qpos.copy())
        contacts.append(sorted(controllers.contacts))
        if entries[0]["move"]["stays"]:
            stayed.append(index)
    ends = zip(reached, goals, contacts, strict=True)
    return [error_of(pose, goal) | {"unintended_contacts": touched} for pose, goal, touched in ends]


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("folder", type=Path, help="as `bimanual job` wrote it")
    parser.add_argument("--base-error", type=float, default=0, help="metres by which each base is off, at random")
    parser.add_argument("--seed", type=int, default=1, help="of that error")
    add_cup_option(parser)
    parser.add_argument("--json", action="store_true")
    arguments = parser.parse_args(words)
    try:
        ends = replay_job(arguments.scene, arguments.folder, arguments.base_error, arguments.seed, arguments.cup_give)
    except (OSError, ValueError) as reason:
        parser.error(str(reason))
    if arguments.json:
        print(json.dumps(ends))
        return
    for number, end in enumerate(ends, 1):
        contacts = "".join(f" Unintended contact: {pair}." for pair in end["unintended_contacts"])
        print(f"Move {number} ends {end['millimetres']:.2f} mm and {end['degrees']:.3f}° from its goal.{contacts}")
    print(f"{sum(map(has_landed, ends))} of {len(ends)} end within 5 mm and 1° with no unintended contact.")


if __name__ == "__main__":
    main()

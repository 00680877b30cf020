"""Gives each transit of our plans to Drake's KinematicTrajectoryOptimization, with the same ends, limits and tolerance.

The scene must be a built-in one with jaws. Drake starts once from the straight line, and once from our own transit. It
keeps the tolerance only at samples, so its result is judged at ten times as many, by a gap that may be 1 mm short.
Those that fail become samples too, and it tries again.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray
from pydrake import all as drake

Keys = dict[str, Any]
Array = NDArray[np.float64]

CONTROL_POINTS = 20
SAMPLES = 30
ROUNDS = 6
RAMP_SECONDS = 0.5  # as we assume for a joint with no limit of acceleration
TOLERANCE = 0.003


def placed(pose: Keys) -> Any:
    return drake.RigidTransform(drake.RollPitchYaw(pose.get("rpy", [0, 0, 0])), pose.get("xyz", [0, 0, 0]))


def build_cell(scene_file: Path, waypoint: Keys) -> tuple[Any, Any]:
    """The two arms among all that stands still at this waypoint. The jaws are welded where they are."""
    scene, builder = yaml.safe_load(scene_file.read_text()), drake.RobotDiagramBuilder(time_step=0.0)
    plant, groups = builder.plant(), []
    for arm, opening in zip(scene["arms"], waypoint["grippers"], strict=True):
        parser = drake.Parser(plant, arm["name"])
        (body,) = parser.AddModels(str(scene_file.parent / arm["urdf"]))
        (hand,) = parser.AddModels(str(scene_file.parent / arm["gripper"]["urdf"]))
        for mimic in plant.GetConstraintIds():
            plant.RemoveConstraint(mimic)
        for joint in map(plant.get_joint, plant.GetJointIndices(hand)):
            if joint.num_positions() == 1:
                frames = joint.frame_on_parent(), joint.frame_on_child()
                side = 1 if joint.name() == arm["gripper"]["joint"] else -1
                offset = drake.RigidTransform(side * opening * joint.translation_axis())
                plant.RemoveJoint(joint)
                plant.WeldFrames(*frames, offset)
        roots = [plant.get_body(plant.GetBodyIndices(model)[0]).body_frame() for model in (body, hand)]
        plant.WeldFrames(plant.world_frame(), roots[0], placed(arm["base"]))
        plant.WeldFrames(plant.GetFrameByName(arm["flange"], body), roots[1])
        groups.append([plant.get_body(index) for model in (body, hand) for index in plant.GetBodyIndices(model)])
    x, y, z, w = waypoint["object"]["quat_xyzw"]
    resting = drake.RigidTransform(drake.Quaternion(w, x, y, z), waypoint["object"]["xyz"])
    boxes = [(resting @ placed(box), box) for box in scene["object"]["boxes"]]
    for number, (pose, box) in enumerate(
        boxes + [(placed(box), box) for box in scene["supports"] + scene["obstacles"]]
    ):
        shape = drake.Box(*box["size"])
        plant.RegisterCollisionGeometry(plant.world_body(), pose, shape, f"box_{number}", drake.CoulombFriction(1, 1))
    plant.Finalize()
    # Our tolerance does not hold within one arm, so Drake is spared those pairs.
    for bodies in groups:
        within = drake.CollisionFilterDeclaration().ExcludeWithin(plant.CollectRegisteredGeometries(bodies))
        builder.scene_graph().collision_filter_manager().Apply(within)
    diagram = builder.Build()
    return diagram, diagram.CreateDefaultContext()


def optimise(diagram: Any, root: Any, guess: Array, seconds: float) -> tuple[float | None, float]:
    """The duration that Drake reaches from these control points, if its result is valid, and its computing time."""
    plant = diagram.plant()
    context, speeds, still = plant.GetMyContextFromRoot(root), plant.GetVelocityUpperLimits(), 0 * guess[0]
    began = time.process_time()
    problem = drake.KinematicTrajectoryOptimization(plant.num_positions(), CONTROL_POINTS)
    problem.AddDurationCost(1)
    problem.AddDurationConstraint(0.1, 20)
    problem.AddPositionBounds(plant.GetPositionLowerLimits(), plant.GetPositionUpperLimits())
    problem.AddVelocityBounds(-speeds, speeds)
    problem.AddAccelerationBounds(-speeds / RAMP_SECONDS, speeds / RAMP_SECONDS)
    for share, end in ((0, guess[0]), (1, guess[-1])):
        problem.AddPathPositionConstraint(end, end, share)
        problem.AddPathVelocityConstraint(still, still, share)
    apart = drake.MinimumDistanceLowerBoundConstraint(plant, TOLERANCE, context, influence_distance_offset=0.02)
    program, shares = problem.get_mutable_prog(), list(np.linspace(0, 1, SAMPLES + 2)[1:-1])
    program.SetInitialGuess(problem.control_points(), guess.T)
    program.SetInitialGuess(problem.duration(), seconds)

    def is_too_near(motion: Any, share: float) -> bool:
        plant.SetPositions(context, motion.value(share * motion.end_time()))
        query = plant.get_geometry_query_input_port().Eval(context)
        return bool(query.ComputeSignedDistancePairwiseClosestPoints(TOLERANCE - 1e-3))

    for _ in range(ROUNDS):
        for share in shares:
            problem.AddPathPositionConstraint(apart, share)
        result = drake.Solve(program)
        if not result.is_success():
            break
        motion = problem.ReconstructTrajectory(result)
        shares = [share for share in np.linspace(0, 1, 10 * SAMPLES) if is_too_near(motion, share)][::2]
        if not shares:
            return motion.end_time(), time.process_time() - began
    return None, time.process_time() - began


def transits_of(plan: Keys) -> list[list[Keys]]:
    """The parts of its transits in which the grippers stand still."""
    transits = (segment["waypoints"] for segment in plan["segments"] if segment["kind"] == "transit")
    parts = (list(part) for waypoints in transits for _, part in groupby(waypoints, lambda point: point["grippers"]))
    return [part for part in parts if len(part) > 2]


def compare(scene: Path, transit: list[Keys]) -> tuple[float, list[tuple[float | None, float]]]:
    times = np.array([point["t"] for point in transit]) - transit[0]["t"]
    path = np.array([point["arms"][0] + point["arms"][1] for point in transit])
    knots = drake.KinematicTrajectoryOptimization(1, CONTROL_POINTS).basis().knots()
    shares = np.convolve(knots[1:-1], np.ones(3) / 3, "valid")  # where each control point weighs most
    ours = np.column_stack([np.interp(shares * times[-1], times, joint) for joint in path.T])
    straight = path[0] + np.outer(shares * shares * (3 - 2 * shares), path[-1] - path[0])
    diagram, root = build_cell(scene, transit[0])
    return times[-1], [optimise(diagram, root, guess, 1.2 * times[-1]) for guess in (straight, ours)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("--program", default="build/bin/bimanual")
    arguments = parser.parse_args()
    rows, computing = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        for start, goal in pairwise(yaml.safe_load(arguments.scene.read_text())["placements"]):
            plan = Path(folder, "plan.json")
            words = ["plan", arguments.scene, "--from", start, "--to", goal, "-o", plan, "--threads", "1", "--json"]
            computing += json.loads(subprocess.check_output([arguments.program, *words]))["seconds"]
            rows += [compare(arguments.scene, transit) for transit in transits_of(json.loads(plan.read_text()))]
    print(f"{len(rows)} transits. Our whole queries took {computing / len(rows):.3f} s for each.")
    for index, start in enumerate(("the straight line", "our transit")):
        ratios = [duration / ours for ours, runs in rows if (duration := runs[index][0])]
        spent = statistics.median(runs[index][1] for _, runs in rows)
        lasting = f", which last {statistics.mean(ratios):.2f} times as long as ours" if ratios else ""
        print(f"From {start}, Drake takes a median of {spent:.2f} s, and finds {len(ratios)} valid ones{lasting}.")


if __name__ == "__main__":
    main()

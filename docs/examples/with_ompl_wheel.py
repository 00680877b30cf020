"""The `ompl` wheel's constrained RRT-Connect carries a stool, and then our planner flips it through SimpleSetup."""

from ompl import geometric

import ompl_bimanual as bm
from ompl_bimanual import adapters

cell = bm.Cell(bm.load_scene(bm.models_folder() / "stool.yaml"))
space = bm.StateSpace(cell)


def plan_with(information, planner, start, goal):
    setup = geometric.SimpleSetup(information)
    setup.setStartAndGoalStates(adapters.state_of(information, start), adapters.state_of(information, goal))
    setup.setPlanner(planner)
    setup.solve(60.0)
    assert setup.haveExactSolutionPath()
    plan = space.make_plan(adapters.states_along(information, setup.getSolutionPath()))
    cell.check_plan(plan)
    return plan


chain = bm.ClosedChain(space, space.grasp("upright"))
on_chain = adapters.chain_information(chain)
ends = chain.joints_at(bm.pose()), chain.joints_at(bm.pose([0.03, 0, 0.05], [0, 0, 0.1]))
print("RRT-Connect:", plan_with(on_chain, geometric.RRTConnect(on_chain), *ends))

whole = adapters.space_information(space)
print("Ours:", plan_with(whole, adapters.Planner(whole, space), space.home("upright"), space.home("on_back")))

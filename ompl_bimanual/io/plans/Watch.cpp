#include "ompl_bimanual/io/plans/Watch.h"

namespace ompl::bimanual::detail {
namespace {

Json matrixRows(const Pose& pose) {
  Json rows = Json::array();
  for (int r = 0; r < 3; ++r) rows.push_back({pose(r, 0), pose(r, 1), pose(r, 2), pose(r, 3)});
  return rows;
}

}  // namespace

Json chainsJson(const CellModel& cell, const ExportNames& names) {
  Json chains = Json::array();
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    Json frames = Json::array();
    for (const Frame& frame : std::span(arm.frames).subspan(1, arm.flangeFrame)) {
      const ExportNames::Column& joint = names.columnOf(a, frame.variable);
      frames.push_back({{"origin", matrixRows(frame.origin)},
                        {"controller", joint.controller},
                        {"joint", joint.name},
                        {"slides", frame.slides},
                        {"multiplier", frame.multiplier},
                        {"offset", frame.offset}});
    }
    chains.push_back({{"arm", arm.name}, {"frames", std::move(frames)}, {"tool", matrixRows(arm.tool)}});
  }
  return chains;
}

Json handsJson(const CellModel& cell, const ExportNames& names, const Configuration& state) {
  Json hands = Json::array();
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    hands.push_back({{"arm", arm.name},
                     {"joint", names.grippers[a]},
                     {"vacuum", arm.command.isSwitch()},
                     {"position", state.grippers[a]},
                     {"play", kFingerPlay * std::abs(arm.command.open - arm.command.closed)},
                     {"holds", !arm.isOpen(state.grippers[a]) && cell.exact().pinches(state, a)}});
  }
  return hands;
}

}  // namespace ompl::bimanual::detail

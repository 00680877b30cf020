#include "ompl_bimanual/model/bodies/LaneModel.h"

namespace ompl::bimanual::detail {

LanePart::LanePart(const Assembly::Part& part, int carrier)
    : exact(part), frame(carrier), pose(toFloat(part.pose)), box(part.tree->bounds().moved(part.pose).box()) {}

LaneBody::LaneBody(const Assembly& assembly, int frame)
    : box(assembly.bounds().box()),
      radius(static_cast<float>(assembly.bounds().pose.translation().norm() + assembly.bounds().half.norm())) {
  for (const Assembly::Part& part : assembly.parts()) parts.emplace_back(part, frame);
}

LaneFrame::LaneFrame(const Frame& frame)
    : origin(toFloat(frame.origin)),
      parent(frame.parent),
      variable(frame.variable),
      slides(frame.slides),
      multiplier(static_cast<float>(frame.multiplier)),
      offset(static_cast<float>(frame.offset)) {}

}  // namespace ompl::bimanual::detail

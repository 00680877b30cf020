#pragma once

#include "ompl_bimanual/io/robots/Srdf.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// Gives both arms a `home`: regular, clear of themselves and of each other, and above their bases. One of the SRDF's
/// named states is taken if it is all that. Links that touch at the best that is found join `disabledCollisions`.
/// Throws InputError.
void chooseHomes(std::array<ArmDescription, 2>& arms, const SearchPath& searchPath, const Srdf& srdf);

}  // namespace ompl::bimanual::detail

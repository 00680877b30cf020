#pragma once

namespace ompl::bimanual::cli {

/// Has freed memory stay in the process. A query is so short that faulting it in again would be a good part of it.
void keepFreedMemory();

}  // namespace ompl::bimanual::cli

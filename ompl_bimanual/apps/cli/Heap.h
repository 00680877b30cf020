#pragma once

namespace ompl::bimanual::cli {

/// Has memory come in huge pages, and stay in the process once it is freed. A query is so short that page faults would
/// be a good part of it.
void prepareHeap();

}  // namespace ompl::bimanual::cli

#pragma once

namespace ompl::bimanual::cli {

/// Has this thread's next allocations come from huge pages, where the system offers them. A query is so short that
/// faulting its memory in a page at a time would take a quarter of it.
void preferHugePages();

}  // namespace ompl::bimanual::cli

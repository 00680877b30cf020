#pragma once

#include <nanobind/nanobind.h>

#include <thread>

namespace ompl::bimanual::python {

/// As nanobind's gil_scoped_release, which aborts the process if a daemon thread is in it when Python exits.
class ReleasedGil {
 public:
  ReleasedGil() = default;
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;

  ~ReleasedGil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      // Python is ending this thread by unwinding it, which a destructor cannot pass on. Since 3.14 it waits instead.
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

using WithoutGil = nanobind::call_guard<ReleasedGil>;

}  // namespace ompl::bimanual::python

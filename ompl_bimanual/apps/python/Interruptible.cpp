#include "ompl_bimanual/apps/python/Interruptible.h"

#include <atomic>
#include <future>
#include <mutex>

#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/ReleasedGil.h"

namespace ompl::bimanual::python {

void runInterruptibly(WorkOptions options, const Progress& progress,
                      const std::function<void(const WorkOptions&)>& work, const std::function<bool()>& stop) {
  constexpr std::chrono::milliseconds kPollPeriod(20);
  std::atomic<bool> interrupted = stop && stop();
  std::mutex mutex;
  std::vector<std::string> lines;
  options.stop = [&] { return interrupted || Py_IsInitialized() == 0; };
  if (progress)
    options.progress = [&](const std::string& line) {
      const std::scoped_lock lock(mutex);
      lines.push_back(line);
    };
  const auto takeLines = [&] {
    const std::scoped_lock lock(mutex);
    return std::exchange(lines, {});
  };

  std::future<void> running = std::async(std::launch::async, [&] { work(options); });
  const auto hasEnded = [&] {
    const ReleasedGil released;
    return running.wait_for(kPollPeriod) == std::future_status::ready;
  };
  try {
    for (bool ended = false; !ended;) {
      ended = hasEnded();
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      if (stop && stop()) interrupted = true;
      for (const std::string& line : takeLines()) (*progress)(line);
    }
  } catch (...) {
    interrupted = true;
    const ReleasedGil released;
    running.wait();
    throw;
  }
  running.get();
}

}  // namespace ompl::bimanual::python

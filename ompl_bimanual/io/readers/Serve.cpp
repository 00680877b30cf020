#include "ompl_bimanual/io/readers/Serve.h"

#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <string>

#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

/// Keeps the answers apart from what the libraries print, and leaves no core dump.
int prepare() {
  const int answers = dup(STDOUT_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  std::signal(SIGALRM, SIG_DFL);
  return answers;
}

void limitMemory(std::size_t mebibytes) {
  rlimit memory{};
  getrlimit(RLIMIT_DATA, &memory);
  memory.rlim_cur = std::min<rlim_t>(memory.rlim_max, mebibytes << 20U);
  setrlimit(RLIMIT_DATA, &memory);
}

}  // namespace

bool serve(const ReaderLimits& limits, const std::function<Tessellation()>& read) {
  static const int answers = prepare();
  // With the alarm, it cannot outlive its parent for long.
  alarm(static_cast<unsigned>(limits.seconds) + 1);
  limitMemory(limits.memoryMiB);
  Tessellation result;
  std::string fault;
  try {
    result = read();
  } catch (const InputError& error) {
    fault = error.what();
  }
  alarm(0);
  const ReaderAnswer answer{result.corners.size(), fault.size(), result.error};
  return writeAll(answers, {reinterpret_cast<const char*>(&answer), sizeof answer}) &&
         writeAll(answers, {reinterpret_cast<const char*>(result.corners.data()), answer.corners * sizeof(Corner)}) &&
         writeAll(answers, fault) && fault.empty();
}

}  // namespace ompl::bimanual::detail

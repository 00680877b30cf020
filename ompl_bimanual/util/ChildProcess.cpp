#include "ompl_bimanual/util/ChildProcess.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <fstream>

#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/util/Files.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

/// Reads until the other end closes. Returns false if that takes too long, or too much comes.
bool drain(int descriptor, double mostSeconds, std::size_t mostBytes, std::string& text) {
  std::array<char, 1 << 16> buffer{};
  for (const Stopwatch stopwatch; stopwatch.seconds() < mostSeconds && text.size() < mostBytes;) {
    pollfd waiting{descriptor, POLLIN, 0};
    if (poll(&waiting, 1, 100) <= 0) continue;
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count == 0) return true;
    if (count > 0) text.append(buffer.data(), count);
  }
  return false;
}

/// The child prints nothing, leaves no core dump, runs none of the parent's handlers, and cannot outlive it for long.
void prepareChild(double mostSeconds, std::size_t mostMiB) {
  if (rlim_t pages = 0; std::ifstream("/proc/self/statm") >> pages) {
    const rlim_t bytes = pages * static_cast<rlim_t>(sysconf(_SC_PAGESIZE)) + (mostMiB << 20U);
    const rlimit memory{bytes, bytes};
    setrlimit(RLIMIT_AS, &memory);
  }
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  for (const int number : {SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGINT, SIGSEGV, SIGTERM}) std::signal(number, SIG_DFL);
  alarm(static_cast<unsigned>(mostSeconds) + 1);
}

// A child's answer is a list of texts, each after its length. The last is one of these, and says what the others are.
constexpr std::string_view kResults = "results";
constexpr std::string_view kError = "error";

bool writeText(int pipe, std::string_view text) {
  const std::size_t size = text.size();
  return writeAll(pipe, {reinterpret_cast<const char*>(&size), sizeof size}) && writeAll(pipe, text);
}

/// Those that are whole.
std::vector<std::string> textsIn(std::string_view bytes) {
  std::vector<std::string> texts;
  for (std::size_t size = 0; bytes.size() >= sizeof size; bytes.remove_prefix(size)) {
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&size), sizeof size));
    if (size > bytes.size()) break;
    texts.emplace_back(bytes.substr(0, size));
  }
  return texts;
}

[[noreturn]] void serve(const std::function<std::vector<std::string>()>& work, int pipe) try {
  std::vector<std::string> answer;
  try {
    answer = work();
    answer.emplace_back(kResults);
  } catch (const InputError& error) {
    answer = {error.what(), std::string(kError)};
  }
  _exit(std::ranges::all_of(answer, [&](const std::string& text) { return writeText(pipe, text); }) ? 0 : 1);
} catch (...) {
  _exit(1);
}

}  // namespace

std::optional<std::string> outputOf(pid_t child, int pipe, double mostSeconds, std::size_t mostBytes) {
  std::string output;
  const bool whole = drain(pipe, mostSeconds, mostBytes, output);
  close(pipe);
  if (!whole) kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return whole && status == 0 ? std::optional(std::move(output)) : std::nullopt;
}

std::optional<std::vector<std::string>> runIsolated(const std::function<std::vector<std::string>()>& work,
                                                    double mostSeconds, std::size_t mostMiB) {
  constexpr std::size_t kMostBytes = 1U << 30U;
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) reject("too many files are open; close some, or raise `ulimit -n`");
  const pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    prepareChild(mostSeconds, mostMiB);
    serve(work, ends[1]);
  }
  close(ends[1]);
  if (child < 0) {
    close(ends[0]);
    reject("no process can be started to read a file in; free some memory, or raise `ulimit -u`");
  }
  std::vector<std::string> answer = textsIn(outputOf(child, ends[0], mostSeconds, kMostBytes).value_or(""));
  if (!answer.empty() && answer.back() == kError) throw InputError(answer.front());
  if (answer.empty() || answer.back() != kResults) return std::nullopt;
  answer.pop_back();
  return answer;
}

}  // namespace ompl::bimanual::detail

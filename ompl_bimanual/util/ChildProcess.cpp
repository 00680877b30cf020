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

using Texts = std::vector<std::string>;

/// Reads until `count` bytes have come, or the other end closes. Nothing if that takes too long.
std::optional<std::string> readUpTo(int descriptor, std::size_t count, const Stopwatch& stopwatch, double mostSeconds) {
  constexpr std::size_t kChunk = 1U << 16U;
  for (std::string text; stopwatch.seconds() < mostSeconds;) {
    if (text.size() == count) return text;
    pollfd waiting{descriptor, POLLIN, 0};
    if (poll(&waiting, 1, 100) <= 0) continue;
    const std::size_t known = text.size();
    text.resize(std::min(count, known + kChunk));
    const ssize_t added = read(descriptor, &text[known], text.size() - known);
    text.resize(known + std::max<ssize_t>(added, 0));
    if (added == 0) return text;
  }
  return std::nullopt;
}

int statusOf(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

// An answer is a count, and that many texts, each after its length. The last is one of these, and says what the others
// are.
constexpr std::string_view kResults = "results";
constexpr std::string_view kError = "error";

bool writeAnswer(int pipe, const Texts& texts) {
  const auto writeSize = [&](std::size_t size) {
    return writeAll(pipe, {reinterpret_cast<const char*>(&size), sizeof size});
  };
  const auto writeText = [&](const std::string& text) { return writeSize(text.size()) && writeAll(pipe, text); };
  return writeSize(texts.size()) && std::ranges::all_of(texts, writeText);
}

/// Empty unless it comes whole and in time.
Texts readAnswer(int pipe, double mostSeconds) {
  constexpr std::size_t kMostBytes = 1U << 30U;
  const Stopwatch stopwatch;
  const auto readBytes = [&](std::size_t count) {
    auto bytes = readUpTo(pipe, std::min(count, kMostBytes), stopwatch, mostSeconds);
    if (bytes && bytes->size() != count) bytes.reset();
    return bytes;
  };
  const auto readSize = [&](std::size_t& size) {
    const auto bytes = readBytes(sizeof size);
    return bytes && bytes->copy(reinterpret_cast<char*>(&size), sizeof size) > 0;
  };
  Texts texts;
  std::size_t count = 0;
  if (!readSize(count)) return {};
  for (std::size_t size = 0; texts.size() < count;) {
    auto text = readSize(size) ? readBytes(size) : std::nullopt;
    if (!text) return {};
    texts.push_back(std::move(*text));
  }
  return texts;
}

/// The child prints nothing, leaves no core dump, and runs none of the parent's handlers.
void prepareChild() {
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  for (const int number : {SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGINT, SIGSEGV, SIGTERM}) std::signal(number, SIG_DFL);
}

void limitFurtherMemory(std::size_t mostMiB) {
  rlimit memory{};
  if (rlim_t pages = 0; (std::ifstream("/proc/self/statm") >> pages) && getrlimit(RLIMIT_AS, &memory) == 0) {
    memory.rlim_cur = std::min(memory.rlim_max, pages * static_cast<rlim_t>(sysconf(_SC_PAGESIZE)) + (mostMiB << 20U));
    setrlimit(RLIMIT_AS, &memory);
  }
}

Texts answerOf(const IsolatedJob& job) try {
  Texts answer = job.work();
  answer.emplace_back(kResults);
  return answer;
} catch (const InputError& error) {
  return {error.what(), std::string(kError)};
}

/// It cannot outlive its parent for long: an alarm ends its work, and the pipe closes while it writes.
[[noreturn]] void serve(const std::vector<IsolatedJob>& jobs, int pipe) try {
  prepareChild();
  for (const IsolatedJob& job : jobs) {
    alarm(static_cast<unsigned>(job.mostSeconds) + 1);
    limitFurtherMemory(job.mostMiB);
    const Texts answer = answerOf(job);
    alarm(0);
    // A damaged file may have damaged this memory too.
    if (!writeAnswer(pipe, answer) || answer.back() == kError) break;
  }
  _exit(0);
} catch (...) {
  _exit(1);
}

}  // namespace

std::optional<std::string> outputOf(pid_t child, int pipe, double mostSeconds, std::size_t mostBytes) {
  std::optional<std::string> output = readUpTo(pipe, mostBytes, Stopwatch(), mostSeconds);
  close(pipe);
  const bool whole = output && output->size() < mostBytes;
  if (!whole) kill(child, SIGKILL);
  return statusOf(child) == 0 && whole ? std::move(output) : std::nullopt;
}

IsolatedJobs::IsolatedJobs(std::vector<IsolatedJob> jobs) : jobs_(std::move(jobs)) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) reject("too many files are open; close some, or raise `ulimit -n`");
  // The child gets ahead only as far as the pipe holds its answers.
  fcntl(ends[1], F_SETPIPE_SZ, 1 << 20);
  child_ = fork();
  if (child_ == 0) {
    close(ends[0]);
    serve(jobs_, ends[1]);
  }
  close(ends[1]);
  pipe_ = ends[0];
  if (child_ < 0) {
    close(pipe_);
    reject("no process can be started to read a file in; free some memory, or raise `ulimit -u`");
  }
}

IsolatedJobs::~IsolatedJobs() {
  close(pipe_);
  // A program that reaps its children itself may have freed the number for another process.
  if (waitpid(child_, nullptr, WNOHANG) != 0) return;
  kill(child_, SIGKILL);
  statusOf(child_);
}

std::optional<Texts> IsolatedJobs::next() {
  Texts answer = readAnswer(pipe_, jobs_.at(taken_++).mostSeconds);
  if (answer.empty()) return std::nullopt;
  if (answer.back() == kError) throw InputError(answer.front());
  answer.pop_back();
  return answer;
}

}  // namespace ompl::bimanual::detail

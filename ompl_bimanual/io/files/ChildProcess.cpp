#include "ompl_bimanual/io/files/ChildProcess.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include "ompl_bimanual/base/Deadline.h"

namespace ompl::bimanual::detail {
namespace {

std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

void addInherited(std::vector<std::string>& variables) {
  const std::vector<std::string> given = variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view own = *entry;
    const auto replaces = [&](const std::string& other) { return other.starts_with(own.substr(0, own.find('=') + 1)); };
    if (std::ranges::none_of(given, replaces)) variables.emplace_back(own);
  }
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> words, std::vector<std::string> variables,
                           const std::filesystem::path& errorFile) {
  addInherited(variables);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
  // The child gets ahead only as far as the pipe holds its output.
  fcntl(ends[1], F_SETPIPE_SZ, 1 << 20);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errorFile.c_str(), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  const int error = posix_spawnp(&child_, words.front().c_str(), &actions, nullptr, pointersTo(words).data(),
                                 pointersTo(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  pipe_ = ends[0];
  if (error == 0) return;
  close(pipe_);
  throw std::system_error(error, std::generic_category());
}

ChildProcess::~ChildProcess() {
  close(pipe_);
  // A program that reaps its children itself may have freed the number for another process.
  if (child_ < 0 || waitpid(child_, nullptr, WNOHANG) != 0) return;
  kill(child_, SIGKILL);
  succeeds();
}

std::optional<std::string> ChildProcess::read(std::size_t count, double mostSeconds) const {
  constexpr std::size_t kChunk = 1U << 16U;
  const Stopwatch stopwatch;
  for (std::string text; stopwatch.seconds() < mostSeconds;) {
    if (text.size() == count) return text;
    pollfd waiting{pipe_, POLLIN, 0};
    if (poll(&waiting, 1, 100) <= 0) continue;
    const std::size_t known = text.size();
    text.resize(std::min(count, known + kChunk));
    const ssize_t added = ::read(pipe_, &text[known], text.size() - known);
    text.resize(known + std::max<ssize_t>(added, 0));
    if (added == 0) return text;
  }
  return std::nullopt;
}

bool ChildProcess::succeeds() {
  const pid_t child = std::exchange(child_, -1);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status == 0;
}

}  // namespace ompl::bimanual::detail

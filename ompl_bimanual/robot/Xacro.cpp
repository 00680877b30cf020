#include "ompl_bimanual/robot/Xacro.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "ompl_bimanual/util/Deadline.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kXacroSeconds = 60;
constexpr std::size_t kXacroMostBytes = 16U << 20U;

/// Reads until the other end closes. Returns false if that takes too long, or too much comes.
bool drain(int descriptor, std::string& text) {
  std::array<char, 1 << 14> buffer{};
  for (const Stopwatch stopwatch; stopwatch.seconds() < kXacroSeconds && text.size() < kXacroMostBytes;) {
    pollfd waiting{descriptor, POLLIN, 0};
    if (poll(&waiting, 1, 100) <= 0) continue;
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count == 0) return true;
    if (count > 0) text.append(buffer.data(), count);
  }
  return false;
}

}  // namespace

std::string expandXacro(const std::filesystem::path& file, const std::map<std::string, std::string>& arguments) {
  std::vector<std::string> words{"xacro", std::filesystem::absolute(file)};
  for (const auto& [name, value] : arguments) {
    if (name.starts_with('-')) reject("'{}' is no xacro argument; give the name of a <xacro:arg>", name);
    words.push_back(fmt::format("{}:={}", name, value));
  }
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) reject("{}: cannot run xacro; too many files are open", file.string());
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t child = 0;
  const bool started = posix_spawnp(&child, "xacro", &actions, nullptr, pointers.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string urdf;
  const bool whole = started && drain(ends[0], urdf);
  close(ends[0]);
  if (!started)
    reject("{}: this needs the xacro program; install it (`pip install xacro`), or name the expanded URDF",
           file.string());
  if (!whole) kill(child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  if (!whole || status != 0)
    reject("{}: xacro failed on this file; run `xacro` on it to see why, and check `xacro_args`", file.string());
  return urdf;
}

}  // namespace ompl::bimanual::detail

#include "ompl_bimanual/io/files/Output.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <random>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"

namespace ompl::bimanual::detail {
namespace {

/// How a file of some kind begins, and what it says soon after.
struct Signature {
  std::string_view name;
  std::string_view start;
  std::string_view mark;
};

Signature signatureOf(OutputKind kind) {
  constexpr std::array<Signature, 9> kSignatures{{{"a plan", "{", R"("joint_names")"},
                                                  {"a certificate", "{", R"("ompl_bimanual certificate")"},
                                                  {"an exported table", "t,", "/velocity"},
                                                  {"a list of ROS 2 steps", "[", "_msgs/"},
                                                  {"a page of the viewer", "<!doctype", "Written by ompl_bimanual"},
                                                  {"a benchmark log", "OMPL version", "Experiment"},
                                                  {"a list of queries", "{", R"("queries":[)"},
                                                  {"a scene", "format:", "arms:"},
                                                  {"the list of a job", "{", R"("ompl_bimanual job")"}}};
  return kSignatures[static_cast<std::size_t>(kind)];
}

bool isOfKind(const std::filesystem::path& file, OutputKind kind) {
  std::string head(std::size_t{1} << 14U, '\0');
  head.resize(std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head)).gcount());
  const Signature signature = signatureOf(kind);
  return head == "[]\n" ? kind == OutputKind::Steps
                        : head.starts_with(signature.start) && head.find(signature.mark) != std::string::npos;
}

[[noreturn]] void cannotWrite(const std::filesystem::path& file, int error) {
  reject("{}: cannot be written ({}); choose a file and a folder that you can write to", file.string(),
         std::generic_category().message(error));
}

bool fillDraft(int draft, const std::filesystem::path& target, std::string_view contents) {
  if (struct stat old{}; stat(target.c_str(), &old) == 0) {
    // A file that cannot keep its group must not hand that group's rights to another.
    const bool keepsGroup = fchown(draft, old.st_uid, old.st_gid) == 0 || fchown(draft, -1, old.st_gid) == 0;
    if (fchmod(draft, old.st_mode & (keepsGroup ? 0777U : 0707U)) != 0 && errno != EPERM) return false;
  }
  return writeAll(draft, contents) && fsync(draft) == 0;
}

}  // namespace

void requireWritable(const std::filesystem::path& file, OutputKind kind) {
  std::error_code error;
  if (file.empty()) reject("the output file's name is empty; name a file");
  if (std::filesystem::exists(file, error)) {
    if (!std::filesystem::is_regular_file(file, error))
      reject("{}: this is not a regular file; name a file to write", file.string());
    if (std::filesystem::file_size(file, error) > 0 && !isOfKind(file, kind))
      reject("{}: this file is not {}, and would be lost; remove it, or name another file to write", file.string(),
             signatureOf(kind).name);
    if (access(file.c_str(), W_OK) != 0) cannotWrite(file, errno);
  }
  if (access((std::filesystem::absolute(file).parent_path() / ".").c_str(), W_OK) != 0) cannotWrite(file, errno);
}

void writeAtomically(const std::filesystem::path& file, OutputKind kind, std::string_view contents) {
  requireWritable(file, kind);
  // Writing past this limit would end the process with a signal.
  if (rlimit most{}; getrlimit(RLIMIT_FSIZE, &most) == 0 && contents.size() > most.rlim_cur)
    reject("{}: its {} bytes are past this process's file size limit of {}; raise `ulimit -f`", file.string(),
           contents.size(), most.rlim_cur);
  std::error_code ignored;
  const auto target = std::filesystem::weakly_canonical(std::filesystem::absolute(file));  // a link stays a link
  const auto name = target.parent_path() / fmt::format(".bimanual-{:08x}.part", std::random_device()());

  // The draft has no name until it is whole, so a signal leaves nothing behind. NFS and FAT have no such files.
  const int nameless = open(target.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  const int draft = nameless >= 0 ? nameless : open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (draft < 0) cannotWrite(file, errno);
  const bool isWritten = fillDraft(draft, target, contents) &&
                         (nameless < 0 || linkat(AT_FDCWD, fmt::format("/proc/self/fd/{}", draft).c_str(), AT_FDCWD,
                                                 name.c_str(), AT_SYMLINK_FOLLOW) == 0) &&
                         rename(name.c_str(), target.c_str()) == 0;
  const int error = errno;
  close(draft);
  if (isWritten) return;
  std::filesystem::remove(name, ignored);
  cannotWrite(file, error);
}

void removeOutput(const std::filesystem::path& file, OutputKind kind) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error) || !isOfKind(file, kind)) return;
  if (!std::filesystem::remove(std::filesystem::canonical(file), error)) cannotWrite(file, error.value());
}

}  // namespace ompl::bimanual::detail

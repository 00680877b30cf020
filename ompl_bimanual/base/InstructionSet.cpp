#include "ompl_bimanual/base/InstructionSet.h"

#include <cstdlib>

#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {
namespace {

InstructionSet fromEnvironment() {
  const std::vector<InstructionSet> sets = supportedInstructionSets();
  const char* wanted = std::getenv("BIMANUAL_INSTRUCTIONS");
  if (wanted == nullptr || *wanted == '\0') return sets.back();
  std::string names;
  for (const InstructionSet set : sets) {
    if (nameOf(set) == wanted) return set;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", nameOf(set));
  }
  reject("the environment variable BIMANUAL_INSTRUCTIONS is '{}'; unset it, or give one that this processor runs: {}",
         wanted, names);
}

InstructionSet& chosenSet() {
  static InstructionSet chosen = fromEnvironment();
  return chosen;
}

}  // namespace

// Each set needs the features that Highway compiles it with.
std::vector<InstructionSet> supportedInstructionSets() {
  std::vector sets{InstructionSet::Portable};
#ifdef __x86_64__
  // NOLINTBEGIN(readability-implicit-bool-conversion): GCC returns an int, and Clang a bool
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") || !__builtin_cpu_supports("aes"))
    return sets;
  sets.push_back(InstructionSet::Sse4);
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma")) return sets;
  sets.push_back(InstructionSet::Avx2);
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw"))
    sets.push_back(InstructionSet::Avx512);
  // NOLINTEND(readability-implicit-bool-conversion)
#endif
  return sets;
}

InstructionSet instructionSet() { return chosenSet(); }

void useInstructionSet(InstructionSet chosen) { chosenSet() = chosen; }

std::string_view nameOf(InstructionSet set) {
  return std::array{"portable", "sse4", "avx2", "avx512"}[static_cast<std::size_t>(set)];
}

}  // namespace ompl::bimanual::detail

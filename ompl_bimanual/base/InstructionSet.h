#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace ompl::bimanual::detail {

/// What the vector kernels are compiled for, the widest last.
enum class InstructionSet : std::uint8_t { Portable, Sse4, Avx2, Avx512 };

/// Those that this processor runs, the widest last.
std::vector<InstructionSet> supportedInstructionSets();

/// The widest, or the one that the environment variable BIMANUAL_INSTRUCTIONS names. Throws InputError if this
/// processor does not run that one.
InstructionSet instructionSet();

/// For tests. No kernel may be running.
void useInstructionSet(InstructionSet chosen);

std::string_view nameOf(InstructionSet set);

}  // namespace ompl::bimanual::detail

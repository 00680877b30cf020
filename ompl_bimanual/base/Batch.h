#pragma once

#include <bit>
#include <boost/container/static_vector.hpp>
#include <concepts>
#include <cstdint>
#include <span>

namespace ompl::bimanual::detail {

/// A bit for each item of a batch.
using BatchMask = std::uint64_t;
/// The most items of a batch.
constexpr std::size_t kBatchLimit = 64;
/// The items that the vector kernels take together. A smaller batch takes as long.
constexpr int kBlockLanes = 16;

template <typename Item>
using Batch = boost::container::static_vector<Item, kBatchLimit>;

constexpr BatchMask bitAt(std::size_t index) { return BatchMask{1} << index; }
constexpr BatchMask firstBits(std::size_t count) { return count < kBatchLimit ? bitAt(count) - 1 : ~BatchMask{0}; }
constexpr bool hasBit(BatchMask bits, std::size_t index) { return (bits & bitAt(index)) != 0; }

/// Boost's containers do not convert to a span by themselves.
template <typename Container>
std::span<const typename Container::value_type> spanOf(const Container& items) {
  return {items.data(), items.size()};
}

/// Removes the lowest set bit and returns its index.
template <std::unsigned_integral Bits>
int takeBit(Bits& bits) {
  const int index = std::countr_zero(bits);
  bits &= bits - 1;
  return index;
}

/// The bits of `among` for which `holds(index)`.
template <typename Holds>
BatchMask keepBits(BatchMask among, Holds holds) {
  for (BatchMask left = among; left != 0;)
    if (const int index = takeBit(left); !holds(index)) among ^= bitAt(index);
  return among;
}

/// A batch was made of the items in `among`. Given a bit for each of that batch, returns one for each of the first.
inline BatchMask unpackBits(BatchMask packed, BatchMask among) {
  return keepBits(among, [&, next = 0U](int) mutable { return hasBit(packed, next++); });
}

}  // namespace ompl::bimanual::detail

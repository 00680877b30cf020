// Numbers and vectors with a value in each lane of a vector register. Highway includes this once for each instruction
// set, so it has no `#pragma once`.
#if defined(BIMANUAL_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BIMANUAL_LANES_H
#undef BIMANUAL_LANES_H
#else
#define BIMANUAL_LANES_H
#endif

#include <hwy/highway.h>
// highway.h must come first.
#include <hwy/contrib/math/math-inl.h>

#include <array>
#include <cstring>

#include "ompl_bimanual/base/Batch.h"

HWY_BEFORE_NAMESPACE();
namespace ompl::bimanual::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A bit for each lane.
using LaneMask = unsigned;

/// Mixes with plain numbers, which stand for the same value in every lane.
template <typename Number>
struct alignas(HWY_MAX_BYTES) Lanes {  // NOLINT(*-member-init): hot arrays of these are written before they are read
  using Tag = hn::CappedTag<Number, kBlockLanes>;
  static constexpr int kCount = static_cast<int>(hn::MaxLanes(Tag()));
  static constexpr LaneMask kAll = (1U << kCount) - 1;

  Lanes() = default;
  HWY_INLINE Lanes(hn::Vec<Tag> lanes) : raw(lanes) {}          // NOLINT(*-explicit-constructor)
  HWY_INLINE Lanes(Number same) : raw(hn::Set(Tag(), same)) {}  // NOLINT(*-explicit-constructor)
  static HWY_INLINE Lanes load(const Number* from) { return hn::LoadU(Tag(), from); }
  HWY_INLINE void store(Number* to) const { hn::StoreU(raw, Tag(), to); }
  HWY_INLINE Number operator[](int lane) const {
    Number value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&raw) + lane * sizeof(Number), sizeof(Number));
    return value;
  }

  static HWY_INLINE LaneMask bitsOf(hn::Mask<Tag> mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(Tag(), mask, bytes.data());
    static_assert(std::endian::native == std::endian::little);
    std::conditional_t<(kCount > 8), std::uint16_t, std::uint8_t> bits = 0;
    std::memcpy(&bits, bytes.data(), sizeof(bits));
    return bits;
  }

  hn::Vec<Tag> raw;
};

template <typename Number>
struct Vector3Lanes {
  HWY_INLINE const Lanes<Number>& operator[](int k) const { return parts[k]; }
  HWY_INLINE Lanes<Number>& operator[](int k) { return parts[k]; }

  std::array<Lanes<Number>, 3> parts;
};

// Plain functions for each type, since a template would not convert a plain number. A comparison is false for NaN.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define BIMANUAL_LANE_FUNCTIONS(L, V)                                                                \
  HWY_INLINE L operator+(const L& a, const L& b) { return hn::Add(a.raw, b.raw); }                   \
  HWY_INLINE L operator-(const L& a, const L& b) { return hn::Sub(a.raw, b.raw); }                   \
  HWY_INLINE L operator*(const L& a, const L& b) { return hn::Mul(a.raw, b.raw); }                   \
  HWY_INLINE L operator/(const L& a, const L& b) { return hn::Div(a.raw, b.raw); }                   \
  HWY_INLINE L operator-(const L& a) { return hn::Neg(a.raw); }                                      \
  HWY_INLINE LaneMask operator<(const L& a, const L& b) { return L::bitsOf(hn::Lt(a.raw, b.raw)); }  \
  HWY_INLINE LaneMask operator>(const L& a, const L& b) { return b < a; }                            \
  HWY_INLINE L abs(const L& a) { return hn::Abs(a.raw); }                                            \
  HWY_INLINE L sqrt(const L& a) { return hn::Sqrt(a.raw); }                                          \
  HWY_INLINE L min(const L& a, const L& b) { return hn::Min(a.raw, b.raw); }                         \
  HWY_INLINE L max(const L& a, const L& b) { return hn::Max(a.raw, b.raw); }                         \
  HWY_INLINE L ifBelow(const L& a, const L& b, const L& below, const L& otherwise) {                 \
    return hn::IfThenElse(hn::Lt(a.raw, b.raw), below.raw, otherwise.raw);                           \
  }                                                                                                  \
  HWY_INLINE V operator+(const V& a, const V& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; } \
  HWY_INLINE V operator-(const V& a, const V& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; } \
  HWY_INLINE V operator*(const L& s, const V& a) { return {s * a[0], s * a[1], s * a[2]}; }          \
  HWY_INLINE V abs(const V& a) { return {abs(a[0]), abs(a[1]), abs(a[2])}; }                         \
  HWY_INLINE L dot(const V& a, const V& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }       \
  HWY_INLINE L norm(const V& a) { return sqrt(dot(a, a)); }                                          \
  HWY_INLINE L largest(const V& a) { return max(max(a[0], a[1]), a[2]); }                            \
  HWY_INLINE V cross(const V& a, const V& b) {                                                       \
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};        \
  }
// NOLINTEND(bugprone-macro-parentheses)

using Floats = Lanes<float>;
using FloatVectors = Vector3Lanes<float>;
BIMANUAL_LANE_FUNCTIONS(Floats, FloatVectors)

using Doubles = Lanes<double>;
using DoubleVectors = Vector3Lanes<double>;
BIMANUAL_LANE_FUNCTIONS(Doubles, DoubleVectors)

#undef BIMANUAL_LANE_FUNCTIONS

}  // namespace ompl::bimanual::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#pragma once

#include "ompl_bimanual/model/bodies/BoxTree.h"

namespace ompl::bimanual::detail {

/// Which parts of two assemblies may collide, by their ids.
class PairTable {
 public:
  explicit PairTable(std::size_t ids = 0) : ids_(ids), checked_(ids * ids, 0) {}

  /// `a` is of the first assembly, and `b` of the second.
  void add(int a, int b) { checked_[a * ids_ + b] = 1; }
  bool operator==(const PairTable&) const = default;
  bool contains(int a, int b) const { return checked_[a * ids_ + b] != 0; }

 private:
  std::size_t ids_;
  std::vector<std::uint8_t> checked_;
};

/// Trees that move as one. Cheap to build, since it only refers to them.
class Assembly {
 public:
  struct Part {
    const BoxTree* tree = nullptr;
    Pose pose;
    int id = 0;
  };

  Assembly() = default;
  /// Several parts are bounded by a box with these `axes`.
  explicit Assembly(std::vector<Part> parts, const Matrix3& axes = Matrix3::Identity());

  bool empty() const { return parts_.empty(); }
  const std::vector<Part>& parts() const { return parts_; }
  const Bounds& bounds() const { return bounds_; }

  /// As BoxTree::isNear(), over all pairs of parts.
  bool isNear(const Assembly& other, const Pose& otherInThis, const Nearness& nearness) const;

 private:
  std::vector<Part> parts_;
  std::vector<BoxPack> packs_;
  Bounds bounds_;
};

}  // namespace ompl::bimanual::detail

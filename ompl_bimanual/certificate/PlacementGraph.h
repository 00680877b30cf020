#pragma once

#include "ompl_bimanual/certificate/CertificateData.h"

namespace ompl::bimanual::detail {

// The placement graph has the components for nodes and the stored transfers for edges.

/// The components that transfers join, without the specks. The group with the most cells comes first.
std::vector<std::vector<int>> groupsOf(const CertificateData& data);

/// A pose in a component.
struct Port {
  int component = 0;
  Pose pose;
};

/// A stored transfer, run in one direction.
struct Crossing {
  int transfer;
  bool backwards;
};

/// The transfers on the way from one pose to another that cause the least sliding and joint travel in all.
/// `usable` has a flag for each stored transfer.
std::optional<std::vector<Crossing>> routeBetween(const CellModel& cell, const CertificateData& data, const Port& from,
                                                  const Port& to, const std::vector<bool>& usable);

}  // namespace ompl::bimanual::detail

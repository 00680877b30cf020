#pragma once

#include "ompl_bimanual/certificate/PlacementGraph.h"
#include "ompl_bimanual/chain/Transfer.h"
#include "ompl_bimanual/planners/SolveWith.h"

namespace ompl::bimanual::detail {

/// The paper's solution A B A ... B A: slides inside components, and stored transfers between them.
class CertifiedRoute {
 public:
  CertifiedRoute(base::SpaceInformationPtr information, const CertificateData& data, Problem& problem);

  std::optional<Transfers> find(const Search& search, const Configuration& goal, int effort);
  /// What stopped the last search.
  const std::string& failure() const { return failure_; }

 private:
  /// How an end of the query gets into a component: perhaps by a transfer of its own, and then by sliding.
  struct Entry {
    Transfers legs;
    Port port;
  };

  std::optional<Entry> enter(const Search& search, const Configuration& end, const std::vector<int>& group,
                             int effort) const;
  std::optional<Entry> slideIn(const Search& search, const Pose& pose, const std::vector<int>& group, int effort) const;
  std::optional<Entry> transferIn(const Search& search, const Configuration& end, const std::vector<int>& group,
                                  int effort) const;
  std::optional<Transfers> walk(const Search& search, const Entry& first, const Entry& last, const Configuration& goal,
                                int effort);
  std::optional<std::vector<Crossing>> validRoute(const Port& from, const Port& to);

  base::SpaceInformationPtr information_;
  const CertificateData& data_;
  Problem& problem_;
  std::vector<bool> usable_;
  std::string failure_;
};

}  // namespace ompl::bimanual::detail

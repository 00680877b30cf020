#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/planners/PlannerBase.h"

namespace ompl::bimanual {

/// The meta-planner: from one resting pose to another, by slides, flips and regrasps.
///
/// It first tries a few straight transfers from where the object lies. Failing that it follows the certificate's
/// placement graph. Without a certificate it computes one, but only if no single transfer will do.
class ManipulationPlanner : public PlannerBase {
 public:
  /// Throws InputError if the certificate is for another cell.
  explicit ManipulationPlanner(const base::SpaceInformationPtr& information,
                               std::optional<Certificate> certificate = {});

  /// Forgets a certificate that it computed itself, and keeps one that it was given.
  void clear() override;

  /// With false, plans use the stored transfers alone, as in the paper.
  void setShortRoutes(bool enabled) { shortRoutes_ = enabled; }
  bool getShortRoutes() const { return shortRoutes_; }

  /// Gives up after this many rounds, each searching harder. 0, the default, goes on until the termination condition.
  void setMaxRounds(unsigned count) { maxRounds_ = count; }
  unsigned getMaxRounds() const { return maxRounds_; }

  /// Hears how a certificate that it has to compute is coming along.
  void setProgress(std::function<void(const std::string&)> progress) { progress_ = std::move(progress); }

 protected:
  detail::Outcome plan(detail::Problem& problem) override;

 private:
  class Run;

  std::optional<Certificate> given_;
  std::optional<Certificate> computed_;
  std::function<void(const std::string&)> progress_;
  bool shortRoutes_ = true;
  unsigned maxRounds_ = 0;
};

}  // namespace ompl::bimanual

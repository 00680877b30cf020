#include "ompl_bimanual/apps/benchmark/StockPlanners.h"

#include <ompl/config.h>
#include <ompl/geometric/planners/est/BiEST.h>
#include <ompl/geometric/planners/est/EST.h>
#include <ompl/geometric/planners/est/ProjEST.h>
#include <ompl/geometric/planners/fmt/BFMT.h>
#include <ompl/geometric/planners/fmt/FMT.h>
#include <ompl/geometric/planners/informedtrees/ABITstar.h>
#include <ompl/geometric/planners/informedtrees/AITstar.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/kpiece/BKPIECE1.h>
#include <ompl/geometric/planners/kpiece/KPIECE1.h>
#include <ompl/geometric/planners/kpiece/LBKPIECE1.h>
#include <ompl/geometric/planners/pdst/PDST.h>
#include <ompl/geometric/planners/prm/LazyPRM.h>
#include <ompl/geometric/planners/prm/LazyPRMstar.h>
#include <ompl/geometric/planners/prm/PRM.h>
#include <ompl/geometric/planners/prm/PRMstar.h>
#include <ompl/geometric/planners/prm/SPARS.h>
#include <ompl/geometric/planners/prm/SPARStwo.h>
#include <ompl/geometric/planners/rlrt/BiRLRT.h>
#include <ompl/geometric/planners/rlrt/RLRT.h>
#include <ompl/geometric/planners/rrt/BiTRRT.h>
#include <ompl/geometric/planners/rrt/InformedRRTstar.h>
#include <ompl/geometric/planners/rrt/LBTRRT.h>
#include <ompl/geometric/planners/rrt/LazyLBTRRT.h>
#include <ompl/geometric/planners/rrt/LazyRRT.h>
#include <ompl/geometric/planners/rrt/RRT.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTXstatic.h>
#include <ompl/geometric/planners/rrt/RRTsharp.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>
#include <ompl/geometric/planners/rrt/SORRTstar.h>
#include <ompl/geometric/planners/rrt/TRRT.h>
#include <ompl/geometric/planners/sbl/SBL.h>
#include <ompl/geometric/planners/sst/SST.h>
#include <ompl/geometric/planners/stride/STRIDE.h>

#if OMPL_MAJOR_VERSION >= 2
#include <ompl/geometric/planners/informedtrees/EITstar.h>
#include <ompl/geometric/planners/lazyinformedtrees/BLITstar.h>
#include <ompl/geometric/planners/rrt/AORRTC.h>
#endif

namespace ompl::bimanual::detail {
namespace {

template <typename Planner>
base::PlannerPtr allocateStock(const base::SpaceInformationPtr& information) {
  return std::make_shared<Planner>(information);
}

/// BIT* warns at each run unless its name says that it joins the k nearest states, as it does by default.
template <typename Planner>
base::PlannerPtr allocateKNearest(const base::SpaceInformationPtr& information) {
  auto planner = std::make_shared<Planner>(information);
  if (!planner->getName().starts_with('k')) planner->setName("k" + planner->getName());
  return planner;
}

#if OMPL_MAJOR_VERSION >= 2
/// OMPL 2.0's destructor clears an inner planner that only setup() makes, and so crashes on one that was never run.
class DisposableAorrtc final : public geometric::AORRTC {
 public:
  using AORRTC::AORRTC;
  ~DisposableAorrtc() override {
    if (!isSetup()) AORRTC::setup();
  }
};
#endif

}  // namespace

std::vector<StockPlanner> stockPlanners() {
  using namespace geometric;
  return {
      {"abitstar", "ABITstar", allocateKNearest<ABITstar>},
      {"aitstar", "AITstar", allocateStock<AITstar>},
      {"bfmt", "BFMT", allocateStock<BFMT>},
      {"biest", "BiEST", allocateStock<BiEST>},
      {"birlrt", "BiRLRT", allocateStock<BiRLRT>},
      {"bitrrt", "BiTRRT", allocateStock<BiTRRT>},
      {"bitstar", "BITstar", allocateKNearest<BITstar>},
      {"bkpiece", "BKPIECE1", allocateStock<BKPIECE1>},
      {"est", "EST", allocateStock<EST>},
      {"fmt", "FMT", allocateStock<FMT>},
      {"informedrrtstar", "InformedRRTstar", allocateStock<InformedRRTstar>},
      {"kpiece", "KPIECE1", allocateStock<KPIECE1>},
      {"lazylbtrrt", "LazyLBTRRT", allocateStock<LazyLBTRRT>},
      {"lazyprm", "LazyPRM", allocateStock<LazyPRM>},
      {"lazyprmstar", "LazyPRMstar", allocateStock<LazyPRMstar>},
      {"lazyrrt", "LazyRRT", allocateStock<LazyRRT>},
      {"lbkpiece", "LBKPIECE1", allocateStock<LBKPIECE1>},
      {"lbtrrt", "LBTRRT", allocateStock<LBTRRT>},
      {"pdst", "PDST", allocateStock<PDST>},
      {"prm", "PRM", allocateStock<PRM>},
      {"prmstar", "PRMstar", allocateStock<PRMstar>},
      {"projest", "ProjEST", allocateStock<ProjEST>},
      {"rlrt", "RLRT", allocateStock<RLRT>},
      {"rrt", "RRT", allocateStock<RRT>},
      {"rrtconnect", "RRTConnect", allocateStock<RRTConnect>},
      {"rrtsharp", "RRTsharp", allocateStock<RRTsharp>},
      {"rrtstar", "RRTstar", allocateStock<RRTstar>},
      {"rrtxstatic", "RRTXstatic", allocateStock<RRTXstatic>},
      {"sbl", "SBL", allocateStock<SBL>},
      {"sorrtstar", "SORRTstar", allocateStock<SORRTstar>},
      {"spars", "SPARS", allocateStock<SPARS>},
      {"sparstwo", "SPARStwo", allocateStock<SPARStwo>},
      {"sst", "SST", allocateStock<SST>},
      {"stride", "STRIDE", allocateStock<STRIDE>},
      {"trrt", "TRRT", allocateStock<TRRT>},
#if OMPL_MAJOR_VERSION >= 2
      {"aorrtc", "AORRTC", allocateStock<DisposableAorrtc>},
      {"blitstar", "BLITstar", allocateStock<BLITstar>},
      {"eitstar", "EITstar", allocateStock<EITstar>},
#endif
  };
}

}  // namespace ompl::bimanual::detail

#include "ompl_bimanual/io/plans/JobFolder.h"

#include <unistd.h>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr int kJobFormat = 1;
constexpr const char* kJobList = "job.json";

std::filesystem::path fileOfMove(const std::filesystem::path& folder, std::size_t index) {
  return folder / fmt::format("{}.json", index + 1);
}

bool jobFlagOf(const JsonField& field) {
  if (!field.value().is_boolean()) field.expected("true or false");
  return field.value().get<bool>();
}

}  // namespace

void requireWritableJob(const std::filesystem::path& folder, std::size_t moves) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder, ignored)) {
    if (folder.empty() ||
        access((std::filesystem::absolute(folder / "").parent_path().parent_path() / ".").c_str(), W_OK) != 0)
      reject("{}: this folder cannot be made; name one in a folder that you can write to", folder.string());
    return;
  }
  if (!std::filesystem::is_directory(folder, ignored))
    reject("{}: this is a file; name a folder for the job's plans", folder.string());
  requireWritable(folder / kJobList, OutputKind::Job);
  for (std::size_t i = 0; i < moves; ++i) requireWritable(fileOfMove(folder, i), OutputKind::Plan);
}

}  // namespace detail

void saveJobPlan(const JobPlan& plan, const std::filesystem::path& folder) {
  using namespace detail;
  requireWritableJob(folder, plan.moves.size());
  std::error_code ignored;
  std::filesystem::create_directory(folder, ignored);
  // While the list is missing, nothing takes plans of two jobs for one.
  removeOutput(folder / kJobList, OutputKind::Job);
  parallelTry(plan.moves.size(), [&](std::size_t i) { savePlan(plan.moves[i].plan, fileOfMove(folder, i)); });
  for (std::size_t i = plan.moves.size(); std::filesystem::exists(fileOfMove(folder, i), ignored); ++i)
    removeOutput(fileOfMove(folder, i), OutputKind::Plan);

  Json moves = Json::array();
  for (const PlannedMove& move : plan.moves) {
    moves.push_back({{"stays", move.after.stays}});
    if (const auto& box = move.after.waitOutside)
      (moves.back()["wait_outside"] = toJson(box->pose))["size"] = {box->size.x(), box->size.y(), box->size.z()};
  }
  writeAtomically(
      folder / kJobList, OutputKind::Job,
      toText({{"kind", "ompl_bimanual job"}, {"format", kJobFormat}, {"repeat", plan.repeat}, {"moves", moves}}) +
          "\n");
}

JobPlan loadJobPlan(const std::filesystem::path& folder) {
  using namespace detail;
  if (std::error_code ignored; !std::filesystem::exists(folder / kJobList, ignored))
    reject("{}: it has no {}; name a folder that `bimanual job` wrote to the end", folder.string(), kJobList);
  const Json document = readJson(folder / kJobList);
  const JsonField root(document, (folder / kJobList).string() + ": ");
  if (root["format"].number() != kJobFormat) root["format"].expected("1; a later format needs a later ompl_bimanual");
  JobPlan plan{{}, jobFlagOf(root["repeat"])};
  for (const JsonField& move : root["moves"].items()) {
    AfterMove& after = plan.moves.emplace_back().after;
    after.stays = jobFlagOf(move["stays"]);
    if (const auto box = move.find("wait_outside"))
      after.waitOutside = Shape::box(Vector3((*box)["size"].numbers(3).data()), poseFrom(*box));
  }
  if (plan.moves.empty() || plan.moves.size() > kMostMoves)
    root["moves"].expected(fmt::format("1 to {} moves", kMostMoves));
  parallelTry(plan.moves.size(), [&](std::size_t i) { plan.moves[i].plan = loadPlan(fileOfMove(folder, i)); });
  return plan;
}

}  // namespace ompl::bimanual

#include "ompl_bimanual/apps/cli/JobCommand.h"
#include "ompl_bimanual/apps/init/BaseSearch.h"

namespace ompl::bimanual::cli {

Report runLayout(const Common& common, const LayoutArguments& arguments) {
  using namespace detail;
  // A scene is a person's work, and an earlier result of this command cannot be told from one.
  if (std::error_code error; std::filesystem::file_size(arguments.output, error) > 0 && !error)
    reject("{}: it exists already; remove it, or name another file with -o", arguments.output);
  requireOutput(arguments.output, OutputKind::Scene);
  if (!arguments.map.empty()) requireOutput(arguments.map, OutputKind::Page);
  const Stopwatch stopwatch;
  const BaseSearch search = searchBases(common.scene, arguments.job, arguments.within, arguments.effort, common.work);
  if (!search.after)
    return unsolved(Answer::Verdict::Undecided,
                    "the job has no plan in any layout that was tried; as given, " + search.reason,
                    stopwatch.seconds());

  writeAtomically(
      arguments.output, OutputKind::Scene,
      editedSceneText(common.scene, search.best, std::filesystem::absolute(arguments.output).parent_path()));
  if (!arguments.map.empty()) writeAtomically(arguments.map, OutputKind::Page, mapPageOf(search, arguments.within));
  const auto& [first, second] = search.best.shifts;
  return {
      kDone,
      {{"scene", arguments.output},
       {"seconds", stopwatch.seconds()},
       {"layouts", search.trials.size()},
       {"duration_s", *search.after},
       {"duration_before_s", search.before ? Json(*search.before) : Json()},
       {"shifts", {{first.x(), first.y()}, {second.x(), second.y()}}},
       {"new_home", search.best.home.has_value()}},
      fmt::format(
          "The job takes {:.1f} s, where it {}. The bases move by [{}, {}] and [{}, {}], and `home` {}.\nWrote {}\n",
          *search.after, search.before ? fmt::format("took {:.1f} s", *search.before) : "had no plan", first.x(),
          first.y(), second.x(), second.y(), search.best.home ? "is new" : "stays", arguments.output)};
}

}  // namespace ompl::bimanual::cli

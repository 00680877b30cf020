#include <fmt/format.h>

#include "ompl_bimanual/apps/init/BaseSearch.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {
namespace {

/// The page has metres as its unit, with y turned to point up.
std::string spotAt(const Vector2& at, double radius, const std::string& style, const std::string& title) {
  return fmt::format(R"(<circle cx="{:.4f}" cy="{:.4f}" r="{:.4f}" {}><title>{}</title></circle>)", at.x(), -at.y(),
                     radius, style, title);
}

std::string outlineOf(const Support& support) {
  return fmt::format(
      R"svg(<rect x="{}" y="{}" width="{}" height="{}" transform="translate({} {}) rotate({})" fill="#8882" stroke="#888"/>)svg",
      -support.size.x() / 2, -support.size.y() / 2, support.size.x(), support.size.y(), support.pose(0, 3),
      -support.pose(1, 3), -rpyOf(support.pose.linear()).z() * 180 / kPi);
}

}  // namespace

std::string mapPageOf(const BaseSearch& search, double within) {
  const std::array<Vector2, 2> bases{search.scene.arms[0]->links.front().offset.translation().head<2>(),
                                     search.scene.arms[1]->links.front().offset.translation().head<2>()};
  const double radius = std::max(0.01, within / 9);
  double least = INFINITY;
  double most = 0;
  for (const BaseTrial& trial : search.trials)
    if (trial.seconds && !trial.edits.home)
      std::tie(least, most) = std::pair(std::min(least, *trial.seconds), std::max(most, *trial.seconds));

  std::string drawing;
  Eigen::AlignedBox2d view;
  for (const Support& support : search.scene.supports) drawing += outlineOf(support);
  for (int a = 0; a < 2; ++a) {
    view.extend(Vector2(bases[a].array() - within - 0.3)).extend(Vector2(bases[a].array() + within + 0.3));
    for (const auto& [edits, seconds] : search.trials) {
      if (edits.home) continue;
      const Vector2 at = bases[a] + edits.shifts[a];
      const std::string fill =
          seconds ? fmt::format("hsl(215 80% {:.0f}%)", 25 + 65 * (*seconds - least) / std::max(most - least, 1e-9))
                  : "none";
      drawing += spotAt(at, radius, fmt::format(R"(fill="{}" stroke="#888" pointer-events="all")", fill),
                        fmt::format("x {:.3f}, y {:.3f}: {}", at.x(), at.y(),
                                    seconds ? fmt::format("{:.2f} s", *seconds) : "no plan"));
    }
    drawing += spotAt(bases[a], 1.4 * radius, R"(fill="none" stroke="#000" stroke-dasharray="0.01")", "as given");
    drawing += spotAt(bases[a] + search.best.shifts[a], 1.4 * radius,
                      R"(fill="none" stroke="#d40" stroke-width="0.008")", "chosen");
  }
  const auto inWords = [](const std::optional<double>& seconds) {
    return seconds ? fmt::format("{:.1f} s", *seconds) : "no plan";
  };
  return fmt::format(R"(<!doctype html>
<!-- Written by ompl_bimanual. -->
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Where the bases should stand</title>
<body style="font-family: sans-serif; max-width: 50em; margin: 1em auto; padding: 0 1em">
<h1>Where the bases should stand</h1>
<p>The job has {} with the bases as given (dashed), and {} with those chosen (red).</p>
<p>This is the floor from above, with x to the right and the supports in grey. Each layout that was tried has a spot for
each base. Its first plans take from {:.1f} s (dark) to {:.1f} s (light), and an empty spot has none. Point at one for its figures.</p>
<svg viewBox="{} {} {} {}" stroke-width="0.003" style="max-height: 80vh; width: 100%" role="img" aria-label="The time of the job over the floor">{}</svg>
</body></html>
)",
                     inWords(search.before), inWords(search.after), least, most, view.min().x(), -view.max().y(),
                     view.sizes().x(), view.sizes().y(), drawing);
}

}  // namespace ompl::bimanual::detail

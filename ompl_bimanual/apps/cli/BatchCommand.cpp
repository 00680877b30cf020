// `plan --batch`: one query on each line, and one answer for each.

#include <fmt/ranges.h>

#include <fstream>
#include <iostream>

#include "ompl_bimanual/apps/cli/PlanSession.h"
#include "ompl_bimanual/apps/cli/WarningLog.h"

namespace ompl::bimanual::cli {
namespace {

using detail::JsonField;

constexpr std::size_t kLongestQuery = 1 << 16;

/// The options of one line. Those that it leaves out are the command's own.
struct BatchQuery {
  Common common;
  PlanArguments arguments;
};

/// A pose or joint values may be a list of numbers, and a class may be a number.
std::string asOnCommandLine(const JsonField& field) {
  if (field.value().is_array()) return fmt::format("{}", fmt::join(field.numbers(), ","));
  if (field.value().is_number()) return fmt::format("{}", field.number());
  std::string text = field.text();
  if (text.empty() || text.find('\0') != std::string::npos) field.expected("a name, or numbers");
  return text;
}

void readOption(const std::string& key, const JsonField& field, const std::string& place, BatchQuery& query) {
  PlanArguments& own = query.arguments;
  const std::map<std::string, std::string*> texts{{"from", &own.from},
                                                  {"from_held", &own.fromHeld},
                                                  {"from_joints", &own.fromJoints},
                                                  {"obstacles", &query.common.obstacles},
                                                  {"output", &own.output},
                                                  {"route", &own.route},
                                                  {"to", &own.to},
                                                  {"to_class", &own.toClass},
                                                  {"to_held", &own.toHeld},
                                                  {"to_joints", &own.toJoints}};
  if (const auto text = texts.find(key); text != texts.end()) {
    *text->second = asOnCommandLine(field);
    if (key == "route" && own.route != "improved" && own.route != "certified") field.expected("improved or certified");
  } else if (key == "via") {
    own.via.clear();
    if (field.value().is_string())
      own.via.push_back(asOnCommandLine(field));
    else
      std::ranges::transform(field.items(), std::back_inserter(own.via), asOnCommandLine);
  } else if (key == "effort") {
    own.effort = field.number();
  } else if (key == "snap") {
    if (!field.value().is_boolean()) field.expected("true or false");
    own.snap = field.value().get<bool>();
  } else if (key == "seed") {
    if (!field.value().is_number_unsigned() || field.number() > std::numeric_limits<std::uint32_t>::max())
      field.expected("a whole number from 0 to 4294967295");
    field.value().get_to(query.common.work.seed);
  } else if (key == "time_limit") {
    query.common.work.timeLimit = field.number();
  } else {
    std::string known;
    for (const auto& [name, value] : texts) known += name + ", ";
    detail::reject("{}: '{}' is no key of a query; use {}via, effort, snap, seed or time_limit", place, key, known);
  }
}

/// The files that the line names are set first, so that they are known even if the rest of it is refused.
void readQuery(const std::string& line, const std::string& place, BatchQuery& query) {
  if (line.size() > kLongestQuery)
    detail::reject("{}: this line has more than {} bytes; give one query on each line", place, kLongestQuery);
  if (line.find('\0') != std::string::npos)
    detail::reject("{}: this line has a zero byte, as UTF-16 has; save the queries as UTF-8", place);
  const Json json = detail::parseJson(line, place);
  if (!json.is_object())
    detail::reject(R"({}: this is not a JSON object; write {{"from": P, "to": P, "output": PLAN}})", place);
  const auto read = [&](const std::string& key) {
    readOption(key, {json[key], fmt::format("{}: {}", place, key)}, place, query);
  };
  for (const char* key : {"from_held", "output"})
    if (json.contains(key)) read(key);
  for (const auto& entry : json.items()) read(entry.key());
  if (json.count("from") + json.count("from_held") > 1)
    detail::reject("{}: there are two starts; give `from` or `from_held`", place);
  if (json.count("to") + json.count("to_held") + json.count("to_class") > 1)
    detail::reject("{}: there are two goals; give one of `to`, `to_held` and `to_class`", place);
}

/// A controller that watches the file would otherwise run the plan of an earlier line.
void removeEarlierPlan(const PlanArguments& arguments) {
  if (std::error_code ignored; !std::filesystem::equivalent(arguments.output, arguments.fromHeld, ignored))
    detail::removeOutput(arguments.output, detail::OutputKind::Plan);
}

/// Keeps no more of a line than it takes to know that it is too long. False at the end of the input.
bool readLine(std::istream& input, std::string& line) {
  line.clear();
  for (char next = 0; input.get(next);) {
    if (next == '\n') return true;
    if (line.size() <= kLongestQuery) line += next;
  }
  return !line.empty();
}

}  // namespace

Report runBatch(const Common& common, const PlanArguments& defaults) {
  const bool isPiped = defaults.batch == "-";
  std::ifstream file;
  if (!isPiped) file.open(defaults.batch, std::ios::binary);
  if (std::error_code ignored; !isPiped && (!file || std::filesystem::is_directory(defaults.batch, ignored)))
    detail::reject("{}: this file cannot be read; give a file of queries, or - for standard input", defaults.batch);
  PlanSession session(common, defaults.certificate);
  WarningLog& warnings = WarningLog::instance();
  const std::size_t ofTheCell = warnings.texts().size();
  std::string line;
  for (std::size_t number = 1; readLine(isPiped ? std::cin : file, line); ++number) {
    if (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
    const detail::Stopwatch stopwatch;
    const std::string place = fmt::format("{}, line {}", isPiped ? "standard input" : defaults.batch, number);
    Json answer;
    BatchQuery query{common, defaults};
    try {
      readQuery(line, place, query);
      answer = session.answer(query.common, query.arguments, stopwatch).json;
    } catch (const InputError& error) {
      const std::string message = error.what();
      answer = {{"error", message.starts_with(place) ? message : fmt::format("{}: {}", place, message)}};
    } catch (const std::bad_alloc&) {
      answer = {{"error", fmt::format("{}: {}", place, kOutOfMemory)}};
    }
    if (answer.value("verdict", "") != "solved") removeEarlierPlan(query.arguments);
    answer["warnings"] = warnings.texts();
    warnings.truncate(ofTheCell);
    printAnswer(detail::toText(answer) + '\n');
  }
  return {};
}

}  // namespace ompl::bimanual::cli

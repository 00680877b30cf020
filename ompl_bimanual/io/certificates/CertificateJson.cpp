#include "ompl_bimanual/io/certificates/CertificateJson.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/io/certificates/RoadmapJson.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/planning/certificate/Certify.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/certificate/Renewal.h"

namespace ompl::bimanual {

namespace detail {
namespace {

constexpr int kCertificateFormat = 4;
constexpr const char* kKind = "ompl_bimanual certificate";

/// Of the values, not the text: a file keeps its checksum when a tool changes its white space or sorts its keys.
void addTo(Digest& digest, const Json& value, int format) {
  if (value.is_number()) {
    digest.addExactly(value.get<double>());
  } else if (value.is_string() && format > 1) {
    digest.add(value.get_ref<const std::string&>());
  } else if (value.is_primitive()) {
    digest.add(toText(value));
  } else if (value.is_array()) {
    digest.add(static_cast<double>(value.size()));
    for (const Json& item : value) addTo(digest, item, format);
  } else {
    std::map<std::string, const Json*> sorted;
    for (const auto& [key, item] : value.items())
      if (key != "checksum") sorted[key] = &item;
    digest.add(static_cast<double>(sorted.size()));
    for (const auto& [key, item] : sorted) addTo(digest.add(key), *item, format);
  }
}

std::string checksumOf(const Json& document) {
  Digest digest;
  addTo(digest, document, document.value("format", Json()) == 1 ? 1 : 2);
  return digest.hex();
}

Json assumptionsOf(const CertificateData& data) {
  const Settings& settings = data.settings;
  return {{"stability_margin", settings.stabilityMargin},
          {"singularity_margin", settings.singularityMargin},
          {"clearance", settings.clearance},
          {"tolerance", settings.tolerance},
          {"back_off", settings.backOff},
          {"weight_reserve", data.weightReserve},
          {"inverse_kinematics", data.solvers},
          {"shared_joints", data.sharedJoints},
          {"statement", "A rigid object, moved quasi-statically with Coulomb friction, on the grasps listed here."}};
}

/// `data` has all that follows from the scene and the file's motions.
std::string misstatementIn(const JsonField& root, const CertificateData& data) {
  Json assumed = assumptionsOf(data);
  assumed["weight_reserve"] = kWeightReserve;
  const Json& stated = root["assumptions"].value();
  for (const auto& [key, value] : assumed.items()) {
    const Json own = stated.value(key, Json());
    if (value.is_number() && own != value)
      return fmt::format("it assumes a {} of {}, where the scene has {}", key,
                         own.is_number() ? toText(own) : "no number", toText(value));
  }
  if (root["format"].number() >= 3 && stated.value("shared_joints", Json()) != assumed["shared_joints"])
    return "it assumes that other joints move both arms than the scene's";

  if (root.value().value("complete", Json()) == true && !whyIncomplete(data).empty())
    return "it says that it is complete, but " + whyIncomplete(data);
  if (const auto coverage = root.find("coverage"); coverage && coverage->number() > data.coverage + 1e-9)
    return fmt::format("it states a coverage of {:.4f}, where its motions give {:.4f}", coverage->number(),
                       data.coverage);
  return {};
}

void readHead(const JsonField& root, CertificateData& data) {
  data.weightReserve = root["assumptions"]["weight_reserve"].number();
  const auto solvers = root["assumptions"]["inverse_kinematics"].items(2);
  data.solvers = {solvers[0].text(), solvers[1].text()};
  data.surveyed = root["search"]["surveyed"].value() == true;
  data.ranOutOfTime = root["search"]["ran_out_of_time"].value() == true;
  if (const auto remedy = root["search"].find("remedy")) data.remedy = remedy->text();
  data.rounds = root["search"]["rounds"].integer(0, 1'000'000);
  const JsonField field = root["grid"];
  const auto size = field["size"].items(3);
  PlacementGrid& grid = data.graspable.grid;
  grid = {Vector2(field["origin"].numbers(2).data()),
          field["step"].number(),
          {size[0].integer(0, kLargestIndex), size[1].integer(0, kLargestIndex), size[2].integer(1, 360)}};
  if (grid.step <= 0 || grid.size.cast<double>().prod() > kMostGridPoints) field.expected("a grid within the limits");
}

/// Format 1 stored transfers, but no slides or transits to join them, so those are searched for now.
Certificate fromFormat1(const Cell& cell, const JsonField& root) {
  const int first = cell.model().arm(0).size();
  const int second = cell.model().arm(1).size();
  std::vector<Waypoints> transfers;
  for (const JsonField& field : root["transfers"].items()) {
    const std::vector<double> grippers = field["grippers"].numbers(2);
    Waypoints& motion = transfers.emplace_back();
    for (const JsonField& item : field["waypoints"].items()) {
      const std::vector<double> row = item.numbers(kPoseColumns + first + second);
      const Eigen::Map<const Eigen::VectorXd> joints(&row[kPoseColumns], first + second);
      motion.push_back({poseInRow(row), {joints.head(first), joints.tail(second)}, {grippers[0], grippers[1]}});
    }
    if (motion.size() < 2) field["waypoints"].expected("at least two");
  }
  // The result keeps no pointer to the cell.
  return certifyAround(CellPtr(CellPtr(), &cell), transfers);
}

/// Before format 4, a scene that gave no tolerance had none. Returns whether the certificate was made for such a scene,
/// which now has the default. Throws StaleCertificate if the cell has changed in any other way.
bool lacksTolerance(const JsonField& root, const CellModel& cell, const Dependencies& now, const std::string& file) {
  Dependencies own;
  const JsonField parts = root["depends_on"];
  for (const auto& [part, digest] : parts.value().items()) own[part] = parts[part].text();
  std::string changes = changesBetween(own, now);
  if (changes.empty()) return false;
  Settings without = cell.scene.settings;
  if (root["format"].number() < 4 && std::exchange(without.tolerance, 0) == Settings().tolerance)
    if (std::string others = changesBetween(own, dependenciesOf(cell, without)); others.size() < changes.size())
      changes = std::move(others);
  if (changes.empty()) return true;
  throw StaleCertificate(fmt::format("{}: made for another cell: changed are {}; certify again", file, changes));
}

}  // namespace

bool isCertificate(const Json& document) { return document.contains("depends_on") || document.contains("checksum"); }

void seal(Json& document) { document["checksum"] = checksumOf(document); }

Json toJson(const Certificate& certificate) {
  const CertificateData& data = certificate.data();

  const PlacementGrid& grid = data.graspable.grid;
  Json root{{"kind", kKind},
            {"format", kCertificateFormat},
            {"complete", certificate.isComplete()},
            {"coverage", certificate.coverage()},
            {"depends_on", data.dependencies},
            {"assumptions", assumptionsOf(data)},
            {"search", {{"surveyed", data.surveyed}, {"rounds", data.rounds}, {"ran_out_of_time", data.ranOutOfTime}}},
            {"grid",
             {{"origin", {grid.origin.x(), grid.origin.y()}},
              {"step", grid.step},
              {"size", {grid.size.x(), grid.size.y(), grid.size.z()}}}},
            {"class_normals", Json::array()}};
  if (!data.remedy.empty()) root["search"]["remedy"] = data.remedy;
  for (const Vector3& down : data.classDowns) root["class_normals"].push_back({down.x(), down.y(), down.z()});
  writeRoadmap(data, root);
  seal(root);
  return root;
}

void requireSealed(const Json& document, const std::string& file) {
  if (!isCertificate(document)) reject("{}: this is not a certificate; make one with `bimanual certify`", file);
  const JsonField root(document, file + ": ");
  const double format = root["format"].number();
  if (format != std::floor(format) || format < 1 || format > kCertificateFormat)
    root["format"].expected("1 to 4; a later format needs a later ompl_bimanual");
  if (root["checksum"].text() != checksumOf(document))
    throw StaleCertificate(
        fmt::format("{}: the checksum does not match, so the file was altered or damaged; certify again", file));
}

Json readSealed(const std::filesystem::path& file) {
  Json document = readJson(file);
  requireSealed(document, file.string());
  return document;
}

Certificate certificateFrom(const Cell& cell, const Json& document, const std::string& file) {
  requireSealed(document, file);
  return certificateIn(cell, document, file);
}

Certificate certificateIn(const Cell& cell, const Json& document, const std::string& file) {
  const JsonField root(document, file + ": ");
  const CellModel& model = cell.model();
  auto data = std::make_shared<CertificateData>(emptyCertificate(model));
  const bool hadNoTolerance = lacksTolerance(root, model, data->dependencies, file);
  const double format = root["format"].number();
  if (format == 1) {
    warn("{}: it has no slides or transits, so each reading computes them; `certify --resume` stores them", file);
    return fromFormat1(cell, root);
  }
  readHead(root, *data);
  if (format < kCertificateFormat) data->rounds = 0;
  const bool hasAllLevels = readRoadmap(model, root, *data);
  if (!hasAllLevels)
    warn(
        "{}: it rests the object on facets of a round side, from which it would roll. Those motions are left out; "
        "`certify --resume` looks for others",
        file);
  if (hadNoTolerance)
    warn(
        "{}: it was made with no `tolerance`, and {} of its motions that do not keep today's rules are left out; "
        "`certify --resume` looks for others, and spares each reading this test",
        file, dropInvalidMotions(model, *model.grasping.grasps(), *data));
  // What the file says of the whole counted the motions that are left out.
  if (hasAllLevels && !hadNoTolerance) data->misstatement = misstatementIn(root, *data);
  return Certificate(data);
}

}  // namespace detail

void saveCertificate(const Certificate& certificate, const std::filesystem::path& file) {
  // One key to a line, so that `head` shows what the file is.
  std::string text;
  const detail::Json document = detail::toJson(certificate);
  for (const auto& [key, value] : document.items())
    text += fmt::format("{}\"{}\": {}", text.empty() ? "{" : ",\n ", key, detail::toText(value));
  detail::writeAtomically(file, detail::OutputKind::Certificate, text + "}\n");
}

Certificate loadCertificate(const Cell& cell, const std::filesystem::path& file) {
  return detail::certificateFrom(cell, detail::readJson(file), file.string());
}

}  // namespace ompl::bimanual

#include "ompl_bimanual/certificate/CertificateJson.h"

#include "ompl_bimanual/certificate/CertificateData.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr int kCertificateFormat = 1;
constexpr const char* kKind = "ompl_bimanual certificate";
constexpr int kLargest = 1 << 30;
constexpr std::size_t kPoseColumns = 7;

/// Of the values, not the text: a file keeps its checksum when a tool changes its white space or sorts its keys.
void addTo(Digest& digest, const Json& value) {
  if (value.is_number()) {
    digest.addExactly(value.get<double>());
  } else if (value.is_primitive()) {
    digest.add(toText(value));
  } else if (value.is_array()) {
    digest.add(static_cast<double>(value.size()));
    for (const Json& item : value) addTo(digest, item);
  } else {
    std::map<std::string, const Json*> sorted;
    for (const auto& [key, item] : value.items())
      if (key != "checksum") sorted[key] = &item;
    digest.add(static_cast<double>(sorted.size()));
    for (const auto& [key, item] : sorted) addTo(digest.add(key), *item);
  }
}

std::string checksumOf(const Json& document) {
  Digest digest;
  addTo(digest, document);
  return digest.hex();
}

void appendPose(std::vector<double>& row, const Pose& pose) {
  const Eigen::Quaterniond turn(pose.linear());
  row.insert(row.end(), {pose(0, 3), pose(1, 3), pose(2, 3), turn.x(), turn.y(), turn.z(), turn.w()});
}

Pose poseIn(const std::vector<double>& row) {
  return poseOf(Eigen::Quaterniond(&row[3]).normalized().toRotationMatrix(), Vector3(row.data()));
}

/// Contacts are whole micrometres in the tool's frame, which keeps the file small and quick to read.
Json toJson(const std::vector<Grasp>& grasps) {
  Json rows = Json::array();
  for (const Grasp& grasp : grasps) {
    std::vector<double> numbers;
    appendPose(numbers, grasp.tool);
    numbers.push_back(grasp.grip);
    Json& row = rows.emplace_back(numbers);
    row.push_back(grasp.graspClass);
    const Pose toTool = grasp.tool.inverse();
    row.push_back(std::lround(1e6 * apply(toTool, grasp.contacts[1][0]).y()));
    for (const auto& pad : grasp.contacts)
      for (const Vector3& corner : pad)
        for (const int axis : {0, 2}) row.push_back(std::lround(1e6 * apply(toTool, corner)[axis]));
  }
  return rows;
}

std::vector<Grasp> graspsFrom(const JsonField& field) {
  std::vector<Grasp> grasps;
  for (const JsonField& item : field.items()) {
    const std::vector<double> row = item.numbers(kPoseColumns + 19);
    const double* at = &row[kPoseColumns];
    Grasp& grasp = grasps.emplace_back();
    grasp.tool = poseIn(row);
    grasp.grip = at[0];
    grasp.graspClass = static_cast<int>(std::clamp(at[1], 0.0, 1.0 * kLargest));
    for (int k = 0; k < 8; ++k)
      grasp.contacts[k / 4][k % 4] =
          apply(grasp.tool, 1e-6 * Vector3(at[3 + 2 * k], k < 4 ? -at[2] : at[2], at[4 + 2 * k]));
  }
  return grasps;
}

/// Cells are runs: the first of each, then its length.
Json toJson(const Component& component) {
  std::vector<int> runs;
  for (const int cell : component.cells) {
    if (runs.empty() || runs.end()[-2] + runs.back() != cell) runs.insert(runs.end(), {cell, 0});
    ++runs.back();
  }
  return {{"class", component.level.placementClass},
          {"top", component.level.top},
          {"speck", component.isSpeck},
          {"cell_runs", runs}};
}

Json toJson(const StoredTransfer& transfer) {
  Json rows = Json::array();
  for (const Configuration& state : transfer.motion) {
    std::vector<double> row;
    appendPose(row, state.object);
    for (const Joints& q : state.arms) row.insert(row.end(), q.begin(), q.end());
    rows.push_back(row);
  }
  return {{"components", transfer.components},
          {"cells", transfer.cells},
          {"grippers", transfer.motion.front().grippers},
          {"waypoints", std::move(rows)}};
}

Json assumptionsOf(const CertificateData& data) {
  const Settings& settings = data.settings;
  return {{"stability_margin", settings.stabilityMargin},
          {"singularity_margin", settings.singularityMargin},
          {"clearance", settings.clearance},
          {"back_off", settings.backOff},
          {"weight_reserve", data.weightReserve},
          {"speck_below_cells", GraspableSet::kLeastCells},
          {"inverse_kinematics", data.solvers},
          {"statement",
           "A rigid object, moved quasi-statically with Coulomb friction, on the grasps listed here. "
           "A grasp that the gripper can back off from is taken to be reachable from home."}};
}

class Reader {
 public:
  Reader(const CellModel& cell, const JsonField& root) : cell_(cell), root_(root) {}

  CertificateData read() {
    data_.settings = cell_.scene.settings;
    data_.weightReserve = root_["assumptions"]["weight_reserve"].number();
    const auto solvers = root_["assumptions"]["inverse_kinematics"].items(2);
    data_.solvers = {solvers[0].text(), solvers[1].text()};
    data_.surveyed = root_["search"]["surveyed"].value() == true;
    data_.ranOutOfTime = root_["search"]["ran_out_of_time"].value() == true;
    data_.rounds = root_["search"]["rounds"].integer(0, 1'000'000);
    readClasses();
    readGrid();
    const auto grasps = root_["grasps"]["arms"].items(2);
    const std::vector<Grasp> first = graspsFrom(grasps[0]);
    data_.grasps =
        std::make_shared<GraspSet>(GraspSet{first, grasps[1].value() == "same" ? first : graspsFrom(grasps[1])});
    for (const JsonField& component : root_["components"].items()) readComponent(component);
    for (const JsonField& transfer : root_["transfers"].items()) readTransfer(transfer);
    return std::move(data_);
  }

 private:
  /// By their normals, since another version may number them differently.
  void readClasses() {
    const auto& classes = cell_.resting.classes();
    for (const PlacementClass& known : classes) data_.classDowns.push_back(known.down);
    for (const JsonField& field : root_["class_normals"].items()) {
      const Vector3 down(field.numbers(3).data());
      const auto found =
          std::ranges::find_if(classes, [&](const PlacementClass& known) { return (known.down - down).norm() < 1e-8; });
      if (found == classes.end()) field.expected("the normal of a stable face");
      classes_.push_back(static_cast<int>(found - classes.begin()));
    }
  }

  void readGrid() {
    const JsonField field = root_["grid"];
    const auto size = field["size"].items(3);
    PlacementGrid& grid = data_.graspable.grid;
    grid = {Vector2(field["origin"].numbers(2).data()),
            field["step"].number(),
            {size[0].integer(0, kLargest), size[1].integer(0, kLargest), size[2].integer(1, 360)}};
    if (grid.step <= 0 || grid.size.cast<double>().prod() > kMostGridCells) field.expected("a grid within the limits");
  }

  void readComponent(const JsonField& field) {
    const auto& tops = cell_.resting.tops();
    const double height = field["top"].number();
    const auto top = std::ranges::find_if(tops, [&](double known) { return std::abs(known - height) < 1e-6; });
    if (top == tops.end()) field["top"].expected("the height of a support");
    Component component{{classes_[field["class"].integer(0, static_cast<int>(classes_.size()) - 1)], *top},
                        {},
                        field["speck"].value() == true};
    const auto runs = field["cell_runs"].items();
    if (runs.empty() || runs.size() % 2 != 0) field["cell_runs"].expected("pairs of a cell and a count");
    const int cells = data_.graspable.grid.cells();
    for (std::size_t i = 0; i < runs.size(); i += 2) {
      const int first = runs[i].integer(component.cells.empty() ? 0 : component.cells.back() + 1, cells - 1);
      const int count = runs[i + 1].integer(1, std::min(cells - first, cellsLeft_));
      cellsLeft_ -= count;
      for (int cell = first; cell < first + count; ++cell) component.cells.push_back(cell);
    }
    data_.graspable.components.push_back(std::move(component));
  }

  void readTransfer(const JsonField& field) {
    StoredTransfer transfer{};
    const std::vector<Component>& components = data_.graspable.components;
    for (int end = 0; end < 2; ++end) {
      transfer.components[end] = field["components"].items(2)[end].integer(0, static_cast<int>(components.size()) - 1);
      transfer.cells[end] = field["cells"].items(2)[end].integer(0, kLargest);
      if (!std::ranges::binary_search(components[transfer.components[end]].cells, transfer.cells[end]))
        field["cells"].expected("a cell of each of its components");
    }
    const std::vector<double> grippers = field["grippers"].numbers(2);
    const int first = cell_.arm(0).size();
    const int second = cell_.arm(1).size();
    for (const JsonField& item : field["waypoints"].items()) {
      const std::vector<double> row = item.numbers(kPoseColumns + first + second);
      const Eigen::Map<const Eigen::VectorXd> joints(&row[kPoseColumns], first + second);
      transfer.motion.push_back({poseIn(row), {joints.head(first), joints.tail(second)}, {grippers[0], grippers[1]}});
    }
    if (transfer.motion.size() < 2) field["waypoints"].expected("at least two");
    data_.transfers.push_back(std::move(transfer));
  }

  const CellModel& cell_;
  const JsonField& root_;
  CertificateData data_;
  std::vector<int> classes_;
  int cellsLeft_ = kMostGridCells;
};

}  // namespace

bool isCertificate(const Json& document) { return document.contains("depends_on") || document.contains("checksum"); }

void seal(Json& document) { document["checksum"] = checksumOf(document); }

Json toJson(const Certificate& certificate) {
  const CertificateData& data = certificate.data();
  const PlacementGrid& grid = data.graspable.grid;
  Json root{{"kind", kKind},
            {"format", kCertificateFormat},
            {"complete", certificate.isComplete()},
            {"depends_on", data.dependencies},
            {"assumptions", assumptionsOf(data)},
            {"search", {{"surveyed", data.surveyed}, {"rounds", data.rounds}, {"ran_out_of_time", data.ranOutOfTime}}},
            {"grid",
             {{"origin", {grid.origin.x(), grid.origin.y()}},
              {"step", grid.step},
              {"size", {grid.size.x(), grid.size.y(), grid.size.z()}}}},
            {"class_normals", Json::array()},
            {"components", Json::array()},
            {"transfers", Json::array()}};
  for (const Vector3& down : data.classDowns) root["class_normals"].push_back({down.x(), down.y(), down.z()});
  for (const Component& component : data.graspable.components) root["components"].push_back(toJson(component));
  for (const StoredTransfer& transfer : data.transfers) root["transfers"].push_back(toJson(transfer));
  const Json first = toJson((*data.grasps)[0]);
  const Json second = toJson((*data.grasps)[1]);
  root["grasps"] = {{"columns", "xyz, quat_xyzw, grip, class, half gap (um), x and z (um) of 4 corners on each pad"},
                    {"arms", Json::array({first, first == second ? Json("same") : second})}};
  seal(root);
  return root;
}

Certificate certificateFrom(const Cell& cell, const Json& document, const std::string& file) {
  if (!isCertificate(document)) reject("{}: this is not a certificate; make one with `bimanual certify`", file);
  const JsonField root(document, file + ": ");
  if (root["format"].number() != kCertificateFormat)
    root["format"].expected("1; a later format needs a later ompl_bimanual");
  if (root["checksum"].text() != checksumOf(document))
    throw StaleCertificate(
        fmt::format("{}: the checksum does not match, so the file was altered or damaged; certify again", file));
  Dependencies dependencies;
  const JsonField parts = root["depends_on"];
  for (const auto& [part, digest] : parts.value().items()) dependencies[part] = parts[part].text();
  if (const std::string changes = changesSince(dependencies, cell.model()); !changes.empty())
    throw StaleCertificate(fmt::format("{}: made for another cell: changed are {}; certify again", file, changes));
  auto data = std::make_shared<CertificateData>(Reader(cell.model(), root).read());
  data->dependencies = std::move(dependencies);
  return Certificate(data);
}

}  // namespace detail

void saveCertificate(const Certificate& certificate, const std::filesystem::path& file) {
  // One key to a line, so that `head` shows what the file is.
  std::string text;
  const detail::Json document = detail::toJson(certificate);
  for (const auto& [key, value] : document.items())
    text += fmt::format("{}\"{}\": {}", text.empty() ? "{" : ",\n ", key, detail::toText(value));
  detail::writeAtomically(file, text + "}\n");
}

Certificate loadCertificate(const Cell& cell, const std::filesystem::path& file) {
  return detail::certificateFrom(cell, detail::readJson(file), file.string());
}

}  // namespace ompl::bimanual

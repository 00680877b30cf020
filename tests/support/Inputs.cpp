#include "tests/support/Inputs.h"

#include <minizip/zip.h>

#include "ompl_bimanual/base/Warnings.h"

namespace ompl::bimanual::test {

std::string sample(const std::string& name) { return contentsOf(sourceFile("tests/formats/" + name)); }

fs::path write3mf(const fs::path& file, std::map<std::string, std::string> parts) {
  parts["_rels/.rels"] = R"(<Relationships><Relationship Target="/3D/root.model"
      Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)";
  zipFile archive = zipOpen64(file.c_str(), APPEND_STATUS_CREATE);
  const zip_fileinfo undated{};
  for (const auto& [name, text] : parts) {
    zipOpenNewFileInZip(archive, name.c_str(), &undated, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED, 1);
    zipWriteInFileInZip(archive, text.data(), static_cast<unsigned>(text.size()));
    zipCloseFileInZip(archive);
  }
  zipClose(archive, nullptr);
  return file;
}

std::string pcdOf(const std::vector<Vector3>& points, const std::string& viewpoint) {
  std::string text = fmt::format(
      "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH {0}\nHEIGHT 1\nVIEWPOINT {1}\nPOINTS {0}\nDATA ascii\n",
      points.size(), viewpoint);
  for (const Vector3& point : points) text += fmt::format("{} {} {}\n", point.x(), point.y(), point.z());
  return text;
}

std::string asUtf16(const std::string& text) {
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide.append({letter, '\0'});
  return wide;
}

std::string warningsOf(const std::function<void()>& work) {
  WarningScope scope;
  work();
  std::string lines;
  for (const std::string& line : scope.take()) lines += line + "\n";
  return lines;
}

std::string refusalOf(const std::function<void()>& work) try {
  work();
  return {};
} catch (const InputError& error) {
  return error.what();
}

Scene stoolSceneWith(const Scratch& scratch, const std::string& armKeys,
                     const std::function<std::string(std::string)>& change) {
  const fs::path file = scratch.scene("stool", "    flange: flange\n", "    flange: flange\n    " + armKeys + "\n");
  scratch.write("arm.urdf", change(contentsOf(sourceFile("models/arm.urdf"))));
  return loadScene(scratch.write("scene.yaml", replaced(contentsOf(file), "flange: flange, home", "like: left, home")));
}

}  // namespace ompl::bimanual::test

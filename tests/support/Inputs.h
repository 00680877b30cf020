#pragma once

#include "tests/support/Support.h"

namespace ompl::bimanual::test {

/// A file of tests/formats.
std::string sample(const std::string& name);

/// Writes a 3MF package whose root is the part "3D/root.model".
fs::path write3mf(const fs::path& file, std::map<std::string, std::string> parts);

/// An ASCII PCD file.
std::string pcdOf(const std::vector<Vector3>& points, const std::string& viewpoint = "0 0 0 1 0 0 0");

/// For ASCII text: little-endian, with a byte-order mark.
std::string asUtf16(const std::string& text);

/// Each on a line.
std::string warningsOf(const std::function<void()>& work);

/// The message of the InputError that `work` throws; empty if it throws none.
std::string refusalOf(const std::function<void()>& work);

/// The built-in stool's scene, with these keys in both arms, and with `change` applied to the arm's URDF.
Scene stoolSceneWith(const Scratch& scratch, const std::string& armKeys,
                     const std::function<std::string(std::string)>& change = std::identity());

}  // namespace ompl::bimanual::test

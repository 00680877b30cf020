#pragma once

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/Hull.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

constexpr std::size_t kMostBoxes = 2000;
constexpr std::size_t kMostFixtures = 2000;
constexpr std::size_t kMostNests = 200;
constexpr std::size_t kMostMoves = 1000;
constexpr std::size_t kMostSymmetries = 8;
constexpr std::size_t kMostListedPoses = 20'000;

/// Throws FieldError for a value that makes no sense, whether it came from a file or from code.
void validate(const Scene& scene);

/// Parts of that: each support, obstacle and nest by itself; and the nests and regions among the rest of the scene.
void validateFixtures(const Scene& scene);
void validateGoals(const Scene& scene);
void validateRegion(const std::string& field, const Region& region);

/// What an error calls one of `scene.nests`.
std::string fieldOf(const Scene& scene, const Nest& nest);

/// With the clutter, and without those that have no surface.
std::vector<Obstacle> allObstaclesOf(const Scene& scene);

/// Throws `error` again, led by the file and line of its field if the scene has them.
[[noreturn]] void rethrowLocated(const Scene& scene, const FieldError& error);

/// The object's collision geometry.
std::vector<Shape> shapesOf(const Object& object);

/// As given, or else the centroid.
Vector3 comOf(const Object& object);
/// As given, or else at uniform density.
Matrix3 inertiaOf(const Object& object, const Vector3& com);
/// Of the object's surface. Throws FieldError if it is flat.
Hull hullOf(const Mesh& surface);

inline double topOf(const Support& support) { return support.pose.translation().z() + support.size.z() / 2; }

/// Numbers separated by commas. Throws InputError.
std::vector<double> parseNumbers(const std::string& text);

/// A finite decimal number and nothing else, in any locale.
std::optional<double> parseNumber(std::string_view text);

}  // namespace ompl::bimanual::detail

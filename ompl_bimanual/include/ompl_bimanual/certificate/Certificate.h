#pragma once

#include <filesystem>

#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/util/Work.h"

namespace ompl::bimanual {

struct PlannerRoles;

namespace detail {
struct CertificateData;
}

/// The graspable sets of one object in one cell, and a roadmap of motions that joins them. Immutable.
///
/// docs/guarantee.md says what a complete one promises.
class Certificate {
 public:
  /// Use certify() or loadCertificate().
  explicit Certificate(std::shared_ptr<const detail::CertificateData> data) : data_(std::move(data)) {}

  /// Do its motions join 99% of the graspable points, with some of every class and height, to each other and to `home`?
  bool isComplete() const;
  /// If not, what is cut off.
  std::string whyIncomplete() const;
  /// The share of the graspable grid points that its motions join into one whole.
  double coverage() const;

  /// The placement classes that can be grasped somewhere.
  int classes() const;
  /// Without the specks.
  int components() const;
  /// Components too small for the grid to resolve. Queries in them are joined to the rest when they are asked.
  int specks() const;
  int transfers() const;

  /// Not part of the stable interface.
  const detail::CertificateData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::CertificateData> data_;
};

/// Computes a certificate, or goes on with `earlier` where it stopped. The result is incomplete if time runs out, or
/// once more search brings nothing. One from an older release loses what breaks today's rules, and is mended.
Certificate certify(const CellPtr& cell, const WorkOptions& options = {},
                    const std::optional<Certificate>& earlier = {});

/// The same, with other planners for its transfers and transits. The slides of a patch are straight, and need none.
Certificate certify(const CellPtr& cell, const WorkOptions& options, const std::optional<Certificate>& earlier,
                    const PlannerRoles& roles);

/// Writes the file atomically. Throws InputError.
void saveCertificate(const Certificate& certificate, const std::filesystem::path& file);

/// Throws InputError if the file is damaged, or was made for another cell: the message says what changed.
/// One from an older release is upgraded, as docs/guarantee.md says.
Certificate loadCertificate(const Cell& cell, const std::filesystem::path& file);

struct CertificateVerdict {
  std::optional<std::string> fault;  ///< The first.
  /// The same motions, with the graspable points that the new survey found, and so with their true coverage.
  Certificate measured;
};

/// Replays every stored motion on the exact geometry, and surveys the grid again on the scene's own grasps. Throws
/// std::runtime_error if time runs out first.
CertificateVerdict verifyCertificate(const Cell& cell, const Certificate& certificate, const WorkOptions& options = {});

/// The fault that verifyCertificate() finds. If there is none, isComplete() can be trusted: it is a fault here if only
/// the new survey shows that it is incomplete.
std::optional<std::string> checkCertificate(const Cell& cell, const Certificate& certificate,
                                            const WorkOptions& options = {});

}  // namespace ompl::bimanual

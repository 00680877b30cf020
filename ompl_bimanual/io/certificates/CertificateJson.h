#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {

/// A certificate that is well formed, but altered or made for another cell.
class StaleCertificate : public InputError {
 public:
  using InputError::InputError;
};

bool isCertificate(const Json& document);

/// Ends with a checksum of all that comes before.
Json toJson(const Certificate& certificate);
/// Adds the checksum to a document, or renews it.
void seal(Json& document);
void requireSealed(const Json& document, const std::string& file);
/// The first half of loadCertificate(), which needs no cell, and the second.
Json readSealed(const std::filesystem::path& file);
Certificate certificateIn(const Cell& cell, const Json& document, const std::string& file);

/// For a document that may not be sealed.
Certificate certificateFrom(const Cell& cell, const Json& document, const std::string& file);

}  // namespace ompl::bimanual::detail

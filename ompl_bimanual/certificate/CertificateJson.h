#pragma once

#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/util/InputError.h"
#include "ompl_bimanual/util/JsonField.h"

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
Certificate certificateFrom(const Cell& cell, const Json& document, const std::string& file);

}  // namespace ompl::bimanual::detail

// Ninja's `.ninja_deps`. A translation writes it from the depfiles. Ninja adds a record after each
// compile, which serves `ninja -n`, and the next check takes those off again.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/base/name.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// Ninja takes these names as they are, and does not simplify them.
struct LoggedEdge {
  Name output;
  std::vector<Name> inputs;
};

std::string render_deps_log(const std::vector<LoggedEdge>& edges);

/// Enough to recognise a log that we wrote.
struct DepsLogSeal {
  std::uint64_t size = 0;
  Hash hash = 0;

  static DepsLogSeal of(std::string_view log) { return {log.size(), hash_bytes(log)}; }
};

enum class DepsLogState {
  intact,
  /// Ninja has added records that lead it to the same conclusions as ours.
  confirmed,
  /// Ninja has added records that would mislead it.
  contradicted,
  lost,
};
DepsLogState classify_deps_log(std::string_view log, const DepsLogSeal& seal);

}  // namespace mk2ninja

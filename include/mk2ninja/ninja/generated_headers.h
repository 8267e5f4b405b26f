#pragma once

#include <vector>

#include "mk2ninja/exec/session.h"

namespace mk2ninja {

/// Headers that a pattern rule can make from a file that exists, in the directories that the build
/// uses. No rule need name them: a compiler may report one later, and then it must have an edge.
std::vector<Name> headers_that_patterns_make(Session& session);

}  // namespace mk2ninja

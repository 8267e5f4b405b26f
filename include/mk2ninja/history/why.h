// `--why`: follows each job of a past build back to its first causes.
#pragma once

#include "mk2ninja/history/past_build.h"

namespace mk2ninja {

/// The jobs by their first causes, with the count and the time of each.
std::string explain_build(const PastBuild& build);

/// A line such as `lib/x.a, because lib/a.o, because lib/deep.h changed` for each first cause.
/// `paths` are what the user may have meant, from the top of the tree, with the likeliest first.
/// Empty if the build has run no recipe for any of them.
std::string explain_target(const PastBuild& build, const Strings& paths);

/// Only the remarks that the two above end in, such as that a recipe leaves its target old. A no-op
/// shows that too. Without `paths` they are about all jobs.
Strings remarks_on(const PastBuild& build, const Strings& paths);

}  // namespace mk2ninja

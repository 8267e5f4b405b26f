#pragma once

#include "mk2ninja/history/past_build.h"

namespace mk2ninja {

/// `--timeline`: the build in the Trace Event Format, which Perfetto opens. docs/formats.md has the
/// events.
std::string render_timeline(const PastBuild& build);

}  // namespace mk2ninja

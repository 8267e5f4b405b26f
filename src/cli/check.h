// The edge that comes first in every build. It brings the translation up to date, and gives a call
// that the manifest cannot serve an edge of its own.
#pragma once

#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/edge_call.h"

namespace mk2ninja {

/// `arguments` are those of the saved call, as the manifest remembers them.
ExitCode check_tree(Program& program, const EdgeOrigin& origin, const Strings& arguments);

}  // namespace mk2ninja

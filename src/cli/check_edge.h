// The part of the check that keeps the translation true. It translates again if anything has
// changed, and puts right what Ninja has done to its deps log and to our links.
#pragma once

#include "edge_run.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/run/reload.h"

namespace mk2ninja {

ReloadDecision bring_translation_up_to_date(EdgeRun& run);

// Where no manifest can be written, the check itself builds all that Ninja was asked for, as one
// call of make. The other edges of that run of Ninja then do nothing.

/// `cause` says why no manifest can be written, for the error messages.
ExitCode make_whole_call(EdgeRun& run, std::string_view cause);
/// Whether the check of this run of Ninja has done that.
bool is_whole_call_made(const Layout& layout);
/// Call at the start of a run, since an earlier Ninja may have had the same process id.
void forget_whole_call(const Layout& layout);

// The edge that comes first in every build. It brings the translation up to date, and gives a call
// that the manifest cannot serve an edge of its own.

/// `arguments` are those of the saved call, as the manifest remembers them.
ExitCode check_tree(Program& program, const EdgeOrigin& origin, const Strings& arguments);

}  // namespace mk2ninja

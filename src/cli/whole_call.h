// Where no manifest can be written, the check itself builds all that Ninja was asked for, as one
// call of make. The other edges of that run of Ninja then do nothing.
#pragma once

#include "restored_session.h"

namespace mk2ninja {

/// `cause` says why no manifest can be written, for the error messages.
ExitCode make_whole_call(EdgeRun& run, std::string_view cause);
/// Whether the check of this run of Ninja has done that.
bool is_whole_call_made(const Layout& layout);
/// Call at the start of a run, since an earlier Ninja may have had the same process id.
void forget_whole_call(const Layout& layout);

}  // namespace mk2ninja

#pragma once

#include <string>

#include "mk2ninja/ninja/lower/lower.h"

namespace mk2ninja {

/// The bytes of the file that TreeSnapshot reads: all that the edges need in place of the
/// makefiles.
std::string render_snapshot(Session& session, const TranslationOptions& options,
                            const Lowering& lowering);

}  // namespace mk2ninja

// A saved argument or variable may name the tree by its full path. In a copy of the tree, it would
// have the build write into the original.
//
//     mk2ninja OUT=/old/tree/out; cp -a /old/tree /new/tree      There, OUT is /new/tree/out.
#pragma once

#include <string>

#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

/// The settings for the tree's present `directory`. Throws if a value names a place beside the
/// tree, and it is unclear whether that has moved along.
Settings relocate(Settings settings, const std::string& directory);

}  // namespace mk2ninja

// What a translation tells people about itself.
#pragma once

#include <string>

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// `--explain`: one target, or with no name every target that has a recipe or needs the executor.
std::string explain_targets(Lowering& lowering, const NodeMap<Name>& depfiles,
                            std::string_view target);
/// `--graph`: Graphviz text for one target, or with no name for the default goals.
std::string draw_graph(Lowering& lowering, std::string_view target);
/// `3 native edges, 1 fallback edge`
std::string count_edges(const Plan& plan);

}  // namespace mk2ninja

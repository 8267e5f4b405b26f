#pragma once

#include <string>

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// The text of build.ninja. `settles` adds the edge that ends the default build.
std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program, bool settles);

/// Whether we wrote this manifest.
bool is_our_manifest(std::string_view text);

}  // namespace mk2ninja

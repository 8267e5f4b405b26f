#pragma once

#include <string>

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// The text of build.ninja. `settles` adds the edge that ends the default build.
std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program, bool settles);

/// What follows the program's name in every call that an edge makes, with a leading space.
std::string executor_arguments(const Layout& layout, const Settings& settings);

/// Throws if the file exists and we did not write it.
void refuse_foreign_manifest(const std::string& path);

}  // namespace mk2ninja

#pragma once

#include <string>

#include "mk2ninja/ninja/plan.h"

namespace mk2ninja {

/// The text of build.ninja.
std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program);

/// A name as a `build` line needs it.
std::string escape_path(std::string_view path);

/// Throws if the file exists and we did not write it.
void refuse_foreign_manifest(const std::string& path);

}  // namespace mk2ninja

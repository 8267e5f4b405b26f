// Prints a plan as the text of build.ninja, and recognises such a text again.
#pragma once

#include <string>

#include "mk2ninja/ninja/lower/plan.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

/// The text of build.ninja.
std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program);

/// A name as a `build` line needs it.
std::string escape_path(std::string_view path);
/// Text as the value of a variable needs it.
std::string escape_value(std::string_view text);

/// Throws if the file exists and we did not write it.
void refuse_foreign_manifest(const std::string& path);

/// How every manifest goes on after its first line. `before` is shell text for the check's command.
std::string render_check(const Layout& layout, const EdgeOrigin& origin, const Strings& arguments,
                         std::string_view program, std::string_view before = {});
/// Reads that back, from the manifest of any release.
std::optional<std::pair<EdgeOrigin, EdgeCall>> find_check_call(std::string_view manifest);

}  // namespace mk2ninja

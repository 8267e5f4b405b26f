// The private file that has the secrets of a saved call. docs/architecture.md has its format.
#pragma once

#include <string>

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

/// For the tree in `directory`, under XDG_STATE_HOME. Empty if there is no place outside the tree.
std::string secrets_file_for(const std::string& directory, const Layout& layout,
                             const Environment& environment);

/// There are none if the file cannot be read.
Secrets load_secrets(const std::string& file);

/// Removes the file if there are none. Throws on failure.
void save_secrets(const Secrets& secrets, const std::string& file);

}  // namespace mk2ninja

// Doing to the files what a stored command did.
#pragma once

#include "mk2ninja/reuse/cache/cache_entry.h"

namespace mk2ninja {

/// Throws on failure. All content is written before any file changes, so a full disk changes none.
void restore_outputs(const std::vector<StoredOutput>& outputs, const std::string& tree);

/// Whether restoring would give no file more than a new time.
bool are_in_place(const std::vector<StoredOutput>& outputs, const std::string& tree);

/// The first path at which two runs have left something else. Empty if there is none.
std::string first_difference(const std::vector<StoredOutput>& first,
                             const std::vector<StoredOutput>& second);

}  // namespace mk2ninja

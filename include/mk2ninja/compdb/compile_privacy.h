// The saved values of the environment, which make a compile database private if they show in it.
// They are kept in the state folder, for the sub-makes and compiles that add to the database.
#pragma once

#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// An earlier value stays for as long as it shows in `database`.
void store_private_values(const EnvironmentChanges& saved, const std::string& database,
                          const std::string& state_folder);

/// Who may read `database` once it has this text.
Access access_for(std::string_view text, const std::string& database,
                  const std::string& state_folder);

}  // namespace mk2ninja

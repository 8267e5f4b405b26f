#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/os/process_runner.h"

namespace mk2ninja {

/// Where the accounts are kept, apart from those that come from a directory service.
inline constexpr std::string_view kAccountsFile = "/etc/passwd";

/// The home directory of `user`, or of the current user if that is empty.
std::optional<std::string> look_up_home(const std::string& user, ProcessRunner& processes);

}  // namespace mk2ninja

// The members of `ar` archives.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

Strings archive_members(const std::string& archive);
/// kMissing if the archive or the member is, or if the member carries no date.
Time member_time(const ArchiveMember& name);
/// Sets the member's date to now. Returns a complaint, or nothing on success.
std::string touch_member(const ArchiveMember& name);

}  // namespace mk2ninja

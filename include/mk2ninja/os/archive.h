// The members of `ar` archives.
#pragma once

#include <string>

#include "mk2ninja/base/name.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/host.h"

namespace mk2ninja {

Strings archive_members(const std::string& archive);
/// False for a deterministic archive, and for a file that is no archive.
bool has_dated_members(const std::string& archive);
/// kMissing if the archive or the member is, or if the member carries no date.
Time member_time(const ArchiveMember& name);
/// The time by which make compares a file or a member. `counts_links` is `-L`.
Time time_of_target(const Disk& disk, Name target, bool counts_links);
/// Sets the member's date to now. Returns a complaint, or nothing on success.
std::string touch_member(const ArchiveMember& name);

}  // namespace mk2ninja

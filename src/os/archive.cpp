#include "mk2ninja/os/archive.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

namespace mk2ninja {

namespace {

constexpr std::size_t kHeaderSize = 60;
constexpr std::size_t kDateOffset = 16;
constexpr std::size_t kDateSize = 12;

struct Member {
  std::string name;
  std::int64_t date = 0;
  std::size_t header_offset = 0;
};

std::size_t number_in(std::string_view field) {
  return static_cast<std::size_t>(
      std::max<std::int64_t>(parse_integer(trim(field)).value_or(0), 0));
}

std::vector<Member> read_members(std::string_view archive) {
  const MappedFile file{std::string(archive)};
  const std::string_view bytes = file.bytes();
  const bool thin = bytes.starts_with("!<thin>\n");
  std::vector<Member> members;
  if (!thin && !bytes.starts_with("!<arch>\n")) return members;
  std::string_view long_names;
  for (std::size_t at = 8; at + kHeaderSize <= bytes.size();) {
    const std::string_view header = bytes.substr(at, kHeaderSize);
    const std::size_t size = number_in(header.substr(48, 10));
    const std::string_view body = bytes.substr(at + kHeaderSize, size);
    std::string_view name = trim_right(header.substr(0, kDateOffset));
    const bool is_table = is_one_of(name, {"/", "//", "/SYM64/"});
    if (name == "//") {
      long_names = body;
    } else if (!is_table) {
      if (name.starts_with("#1/")) {
        name = body.substr(0, std::min(number_in(name.substr(3)), body.find('\0')));
      } else if (name.starts_with('/')) {
        std::string_view rest =
            long_names.substr(std::min(number_in(name.substr(1)), long_names.size()));
        name = take_line(rest);
      }
      if (name.ends_with('/')) name.remove_suffix(1);
      members.push_back(
          {std::string(name),
           static_cast<std::int64_t>(number_in(header.substr(kDateOffset, kDateSize))), at});
    }
    at += kHeaderSize + (thin && !is_table ? 0 : size + size % 2);
  }
  return members;
}

std::optional<Member> find_member(const ArchiveMember& name) {
  for (Member& member : read_members(name.archive)) {
    if (member.name == name.member || member.name == file_part(name.member)) {
      return std::move(member);
    }
  }
  return std::nullopt;
}

}  // namespace

bool has_dated_members(const std::string& archive) {
  return std::ranges::any_of(read_members(archive),
                             [](const Member& member) { return member.date != 0; });
}

Strings archive_members(const std::string& archive) {
  Strings names;
  for (Member& member : read_members(archive)) names.push_back(std::move(member.name));
  return names;
}

Time member_time(const ArchiveMember& name) {
  constexpr std::int64_t kLatest = std::numeric_limits<Time>::max() / kSecond - 2;
  const auto member = find_member(name);
  return member && member->date > 0 ? std::min(member->date, kLatest) * kSecond : kMissing;
}

Time time_of_target(const Disk& disk, Name target, bool counts_links) {
  if (const auto member = as_archive_member(target.text())) {
    // A member counts as missing while a newer file of its name waits to be put in.
    const Time time = member_time(*member);
    const Time file_time = disk.stamp(std::string(member->member).c_str()).modified;
    return file_time / kSecond > time / kSecond ? kMissing : time;
  }
  return counts_links ? disk.time_through_links(target.str()) : disk.stamp(target.c_str()).modified;
}

std::string touch_member(const ArchiveMember& name) {
  const std::string archive(name.archive);
  if (!stamp_of(archive).exists()) return concat("touch: Archive '", archive, "' does not exist");
  const auto member = find_member(name);
  if (!member) return concat("touch: Member '", name.member, "' does not exist in '", archive, "'");
  std::string date = std::to_string(wall_clock() / kSecond);
  date.resize(kDateSize, ' ');
  const Descriptor file(open(archive.c_str(), O_WRONLY | O_CLOEXEC));
  const auto offset = static_cast<off_t>(member->header_offset + kDateOffset);
  if (file && pwrite(file.get(), date.data(), date.size(), offset) > 0) return {};
  return concat("touch: ", archive, ": ", error_text(errno));
}

}  // namespace mk2ninja

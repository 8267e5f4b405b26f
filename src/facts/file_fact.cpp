#include "mk2ninja/facts/file_fact.h"

namespace mk2ninja {

FileFact FileFact::of_content(std::string path, const Stamp& stamp, Hash content, bool was_recent) {
  return {.path = std::move(path),
          .state = {stamp},
          .content = content,
          .links = Links::follow,
          .was_recent = was_recent,
          .needs_kind = false,
          .needs_content = true};
}

FileFact FileFact::of_time(std::string path, const Stamp& stamp) {
  return {.path = std::move(path),
          .state = {stamp},
          .links = Links::follow,
          .needs_kind = false,
          .needs_time = true};
}

bool FileFact::has_same_kind(const FileState& now) const {
  if (!needs_kind) return state.stamp.exists() == now.stamp.exists();
  return state.mode == now.mode && state.owner == now.owner && state.group == now.group &&
         (!state.is_regular() || (state.stamp.size == 0) == (now.stamp.size == 0));
}

bool FileFact::has_needed_times(const Stamp& now) const {
  return (!needs_time || now.modified == state.stamp.modified) &&
         (!needs_stamp || now == state.stamp);
}

bool FileFact::may_have_other_content(const FileState& now) const {
  const bool has_content = needs_kind ? now.is_regular() || now.is_link() : now.exists();
  return needs_content && has_content && (was_recent || now.stamp != state.stamp);
}

FileContent FileFact::read(const FileState& now, const Disk& disk) const {
  return now.is_link() ? FileContent{disk.link_target(path).value_or(""), now.stamp}
                       : disk.read(path.c_str());
}

FileFact::Comparison FileFact::compare(const FileState& now, const Disk& disk) {
  const bool holds = has_same_kind(now) && has_needed_times(now.stamp);
  if (!may_have_other_content(now)) return {holds};
  const Time before_reading = disk.now();
  was_recent = now.stamp.is_recent(before_reading);
  if (content == 0) return {false};
  FileContent file = read(now, disk);
  was_recent |= file.has_weak_stamp(before_reading);
  const Hash before = std::exchange(content, hash_of(file));
  return {holds && content == before, std::move(file)};
}

}  // namespace mk2ninja

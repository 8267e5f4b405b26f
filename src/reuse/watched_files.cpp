// What the calls of a watched command do with files.
#include <cstdlib>

#include "command_watcher.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {

namespace {

using Kind = SystemCall::Kind;

/// `ls -l` shows the year in place of the hour if a file is from the future, or half a year old.
bool may_be_listed_otherwise_soon(Time modified) {
  const Time age = wall_clock() - modified;
  return age < 0 || std::abs(age - 183 * kDay) < 3 * kDay;
}

}  // namespace

Place CommandWatcher::find(const Process& process, const SystemCall::Path& place) {
  const bool has_base =
      place.descriptor != SystemCall::kWorkingDirectory && !place.path.starts_with('/');
  if (has_base && process.channel(place.descriptor).role != Channel::Role::file) {
    return {.area = Place::Area::system,
            .path = concat(path_of_own_descriptor(place.descriptor), place.path.empty() ? "" : "/",
                           place.path)};
  }
  Place found = files_.look(has_base ? process.channel(place.descriptor).path : *process.directory,
                            place.path, place.follows_link);
  if (cache_ == nullptr) return found;
  if (process.program.tool.overwrites()) cache_->glance(found, process.program.id);
  if (found.area == Place::Area::own) {
    cache_->not_storable.raise(MissReason::special_file, found.path);
  }
  return found;
}

void CommandWatcher::use_system_file(const Process& process, const Place& place) {
  const ToolRun& tool = process.program.tool;
  if (is_folder_of_own_descriptors(place.path) && tool.surveys_own_descriptors()) return;
  // gnulib finds its stack in the map, which has nothing but addresses and the names of known
  // inputs.
  const bool may_show_it =
      tool.is_shell() || tool.names_system_files() ||
      (process.program.is_unknown_and_untrusted() && !is_map_of_own_memory(place.path));
  if (!is_read_at_startup(place.path) || may_show_it) {
    not_cacheable_.raise(MissReason::special_file, place.path);
  }
}

// Clang learns the real path of each file that it has opened from the link for its descriptor. The
// facts on the way to the file decide that. The link for a pipe has a new number in each run.
bool CommandWatcher::asks_about_own_channel(const Process& process, const SystemCall& call,
                                            const Place& place) {
  if (call.kind != Kind::look) return false;
  const std::optional<int> descriptor = own_descriptor_named(place.path);
  if (!descriptor) return false;
  const Channel& channel = process.channel(*descriptor);
  return call.place.follows_link ? channel.role != Channel::Role::foreign : !channel.path.empty();
}

// A shell's `-nt`, `-ot` and `-ef` ask about one file right after the other. That shows in the
// trace even if the script has put the operator together. Shells ask about directories all the
// time, so those count only after a marker.
void CommandWatcher::may_compare(const Place& first, const Place& second) {
  if (first.fact == nullptr || second.fact == nullptr || first.fact == second.fact ||
      !first.now.is_regular() || !second.now.is_regular()) {
    return;
  }
  first.fact->needs_stamp = second.fact->needs_stamp = true;
  if (cache_ != nullptr) cache_->compare_ages(first, second);
}

bool CommandWatcher::shows_stamp(const ToolRun& tool, const SystemCall& call, const Place& place) {
  const bool has_stamp = place.now.is_regular() || place.now.is_link() || place.now.is_directory();
  return call.gives_stamp && has_stamp && tool.sees_stamps(place.now.is_directory()) &&
         !tool.only_resolves(call.place.path);
}

void CommandWatcher::will_look(Process& process, const SystemCall& call) {
  const ToolRun& tool = process.program.tool;
  const bool is_open_already = call.kind == Kind::look && call.place.path.empty();
  if (is_open_already && !tool.sees_stamps(false)) return;
  const Place place = find(process, call.place);
  if (place.area == Place::Area::system) {
    if (!is_open_already && !asks_about_own_channel(process, call, place)) {
      use_system_file(process, place);
    }
    return;
  }
  process.next_channel.path = place.path;
  if (call.gives_stamp && tool.is_shell()) {
    may_compare(std::exchange(process.last_asked, place), place);
  }
  if (place.fact == nullptr || !place.now.exists()) return;
  if (cache_ != nullptr) looks_for_cache(process, call, place);
  if (call.kind == Kind::connect) not_cacheable_.raise(MissReason::network, place.path);
  if (process.program.reads_by_asking()) files_.will_read(place);
  if (process.program.launcher != nullptr) look_for_date_in(place);
  if (call.kind == Kind::list ||
      (call.gives_stamp && tool.takes_time_for_entries() && place.now.is_directory())) {
    files_.will_list(place.path);
  }
  // cp refuses two names of one file, and then changes nothing.
  place.fact->needs_stamp |= tool.copies_or_moves() && place.now.has_other_names();
  if (!shows_stamp(tool, call, place)) return;
  place.fact->needs_stamp = true;
  if (tool.family() == Family::ls && may_be_listed_otherwise_soon(place.now.stamp.modified)) {
    not_cacheable_.raise(MissReason::clock, process.program.name);
  }
}

void CommandWatcher::will_open(Process& process, const SystemCall& call) {
  Place place = find(process, call.place);
  process.next_channel = {Channel::Role::internal};
  process.opens_what_is_there = place.area != Place::Area::files || place.now.exists();
  can_make_date_ |=
      process.program.launcher == nullptr && process.program.tool.is_time_zone(call.place.path);
  if (const auto descriptor = own_descriptor_named(place.path)) {
    if (process.program.shortcut.is_taken) met_unknown_call(process, call);
    process.next_channel = process.channel(*descriptor);
    if (process.next_channel.role != Channel::Role::file) return;
    place = files_.look("/", process.next_channel.path);
  }
  if (place.area == Place::Area::system) {
    use_system_file(process, place);
    if (is_folder_of_own_descriptors(place.path)) {
      process.next_channel = {Channel::Role::file, place.path};
    }
  } else if (place.path == "/dev/tty") {
    // bash tries it as it starts, and without waiting.
    process.next_channel.role = Channel::Role::terminal;
    if (!call.never_blocks) not_cacheable_.raise(MissReason::terminal);
  } else if (is_one_of(place.path, {"/dev/null", "/dev/zero"}) ||
             (place.path == "/dev/urandom" && process.program.draws_only_names())) {
    process.next_channel.path = place.path;
  } else {
    will_open_file(process, call, place);
  }
}

void CommandWatcher::will_open_file(Process& process, const SystemCall& call, const Place& place) {
  const FileState& now = place.now;
  process.next_channel = {Channel::Role::file, place.path};
  if (!call.may_read) return;
  if (now.exists() && !now.is_regular() && !now.is_directory() && !now.is_link()) {
    return not_cacheable_.raise(MissReason::special_file, place.path);
  }
  ToolRun& tool = process.program.tool;
  if (call.writes && (now.is_regular() || !now.exists())) {
    const bool is_invented =
        !call.place.follows_link && (tool.is_compiler() || process.program.launcher != nullptr);
    if (is_invented) chance_words_.emplace_back(file_part(place.path));
    if (cache_ != nullptr) opens_to_write_for_cache(process, call, place);
    return will_write(process, place, !now.exists());
  }
  files_.will_read(place);
  if (cache_ != nullptr) opens_to_read_for_cache(process, call, place);
  if (!now.is_regular()) return;
  if (process.program.launcher != nullptr) look_for_date_in(place);
  if (cache_ == nullptr) tool.will_open(place.path);
  take_findings_of(tool);
}

void CommandWatcher::will_change(Process& process, const SystemCall& call) {
  const Place place = find(process, call.place);
  const bool has_destination = call.kind == Kind::rename || call.kind == Kind::link;
  const Place destination = has_destination ? find(process, call.destination) : Place{};
  if (cache_ != nullptr) changes_for_cache(process, call, place, destination);
  const bool must_fail =
      place.area == Place::Area::files && place.now.exists() == (call.kind == Kind::create);
  if (must_fail) return;
  // Whether a directory can be removed depends on its entries.
  if (call.kind == Kind::remove && place.fact != nullptr && place.now.is_directory()) {
    files_.will_list(place.path);
  }
  if (call.kind != Kind::link || place.area != Place::Area::files) {
    will_write(process, place, call.kind != Kind::alter && call.kind != Kind::set_times);
  }
  if (!has_destination) return;
  // The files in a directory would move with it, and no fact would show that.
  if (place.now.is_directory()) {
    not_cacheable_.raise(MissReason::moves_directory, process.program.name);
  }
  will_write(process, destination, true);
}

void CommandWatcher::will_write(Process& process, const Place& place, bool changes_entry) {
  if (place.area != Place::Area::files) {
    return not_cacheable_.raise(MissReason::special_file, place.path);
  }
  if (!files_.will_write(place)) {
    (cache_ != nullptr ? against_record_ : not_cacheable_).raise(MissReason::too_large, place.path);
  }
  if (changes_entry && place.fact != nullptr) process.changed_entries.push_back(place.path);
}

}  // namespace mk2ninja

// What a CommandWatcher tells the cache of files: which were asked about, read, or only replaced.
#include <cerrno>

#include "../command_watcher.h"
#include "mk2ninja/base/guesses.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

bool is_part_of_c_library(std::string_view path) {
  return is_one_of(file_part(path), {"libc.so.6", "libm.so.6", "ld.so.cache"});
}

}  // namespace

void CommandWatcher::looks_for_cache(const Process& process, const SystemCall& call,
                                     const Place& place) {
  const Program& program = process.program;
  const ToolRun& tool = program.tool;
  const bool is_excused = program.is_trusted && program.kind == Program::Kind::unknown;
  if (place.now.is_directory()) {
    if (tool.is_compiler()) cache_->header_directories.insert(place.path);
    if (call.kind == SystemCall::Kind::list ||
        (call.gives_stamp && tool.takes_time_for_entries())) {
      cache_->list(place.path, !is_excused && !tool.has(kSortsEntries));
    }
  }
  if (program.reads_by_asking() && place.now.is_regular() && call.place.path != program.output) {
    cache_->read(place);
  }
  if (!shows_stamp(tool, call, place)) return;
  if (call.place.path.empty()) {
    const bool is_routine =
        (guess::is_shared_library(place.path) && !files_.is_in_tree(place.path)) ||
        guess::is_locale_file(place.path) || process.channel(call.place.descriptor).is_only_written;
    if (is_routine || is_excused || !program.may_call_stat) return;
  }
  if (!is_excused || !place.now.is_directory()) cache_->see_stamp(place, is_excused);
}

void CommandWatcher::opens_to_read_for_cache(Process& process, const SystemCall& call,
                                             const Place& place) {
  Program& program = process.program;
  const std::optional<ContentFacts> facts = cache_->read(place);
  if (!facts) return;
  const bool is_library = guess::is_shared_library(place.path);
  program.may_call_stat |= is_library && facts->may_call_stat && !is_part_of_c_library(place.path);
  if (!program.tool.is_compiler()) return;
  if (!is_library && !program.shortcut.needs_readlink && program.tool.reads_headers() &&
      program.tool.has(kLeaf)) {
    check_way_to_header(call, place);
  }
  if (!facts->has_compiler_marker) return;
  program.tool.will_open(place.path);
  if (program.tool.reads_headers() && !read_start(place.path, 1).starts_with('\177')) {
    program.tool.read_input(read_file(place.path).text);
  }
}

// A header that lies in no directory which GCC has searched may have been reached through a link
// in one of its own, and we would not notice if that link changed.
void CommandWatcher::check_way_to_header(const SystemCall& call, const Place& place) {
  if (call.place.path != place.path || guess::is_locale_file(place.path)) return;
  for (std::string_view path = place.path; path != "/";) {
    path = parent_directory(path);
    if (cache_->header_directories.contains(std::string(path))) return;
  }
  not_cacheable_.raise(MissReason::unseen_link, place.path);
}

void CommandWatcher::opens_to_write_for_cache(Process& process, const SystemCall& call,
                                              const Place& place) {
  using enum FileWrite::Kind;
  const Program& program = process.program;
  FileWrite write{.kind = call.appends ? append : edit, .place = place};
  if (call.truncates || call.is_exclusive) write.kind = overwrite;
  write.is_invented = call.is_exclusive && program.tool.has(kInventsNames);
  // The binutils would remove the link instead, if it led to a file with bytes.
  const auto is_behind_link = [&] {
    SystemCall::Path name = call.place;
    name.follows_link = false;
    return program.tool.is_compiler() && find(process, name).now.is_link();
  };
  if (write.kind == overwrite && call.mode_if_new && !write.is_invented && !is_behind_link() &&
      (!call.is_exclusive || program.tool.overwrites())) {
    const std::optional<std::uint32_t> mask = umask_of(process.id);
    write.permissions = *call.mode_if_new & ~mask.value_or(~0U) & 07777U;
    if (write.permissions != 0) write.needs = Question::Kind::overwritable;
    if (program.tool.has(kUnlinksOutput) && !place.now.exists()) write.permissions = 0;
  }
  process.next_channel.is_only_written = !call.reads;
  process.next_channel.appended_file = call.appends ? place.fact : nullptr;
  expect_write(process, std::move(write));
}

void CommandWatcher::changes_for_cache(Process& process, const SystemCall& call, const Place& place,
                                       const Place& destination) {
  using enum SystemCall::Kind;
  const Program& program = process.program;
  const bool overwrites = program.tool.overwrites();
  // A toolchain would write through a link that leads nowhere.
  const Question::Kind needs = !overwrites                  ? Question::Kind::state
                               : program.tool.is_compiler() ? Question::Kind::overwritable
                                                            : Question::Kind::removable;
  if (call.kind == alter || call.kind == set_times) {
    return expect_write(
        process, {call.kind == alter ? FileWrite::Kind::alter : FileWrite::Kind::touch, place});
  }
  if (call.kind == create && program.tool.keeps_directories()) {
    const bool is_usual = umask_of(process.id) == umask_of(mk2ninja::process_id()) &&
                          (!place.now.exists() || place.now.is_directory());
    if (is_usual) {
      return expect_write(process,
                          {FileWrite::Kind::keep_directory, place, Question::Kind::directory});
    }
  }
  if (call.kind == create || call.kind == remove) {
    if (call.kind == remove && place.now.is_directory()) cache_->list(place.path, false);
    // Only `ln -f` makes something that would take the place of any file.
    const bool replaces = call.kind == remove || program.tool.has(kMakesLinks);
    return expect_write(process,
                        {.kind = FileWrite::Kind::replace,
                         .place = place,
                         .needs = replaces ? needs : Question::Kind::state,
                         .is_invented = call.kind == create && program.tool.has(kInventsNames)});
  }
  if (call.is_exclusive && !overwrites) cache_->read(destination);
  if (call.kind == rename && !cache_->uses[place.fact].is_written) cache_->read(place);
  if (call.kind == link && !place.now.is_regular()) {
    cache_->not_storable.raise(MissReason::hard_link, place.path);
  }
  expect_write(process, {.kind = FileWrite::Kind::replace,
                         .place = destination,
                         .needs = Question::Kind::removable,
                         .source = place.fact,
                         .is_link = call.kind == link});
  if (call.kind == rename) expect_write(process, {FileWrite::Kind::replace, place});
}

void CommandWatcher::expect_write(Process& process, FileWrite write) {
  if (write.place.fact == nullptr) return;
  cache_->will_write(write);
  process.writes.push_back(std::move(write));
}

void CommandWatcher::ended_for_cache(Process& process, const SystemCall& call,
                                     std::int64_t result) {
  for (const FileWrite& write : std::exchange(process.writes, {})) {
    // `rm -f` and `mkdir -p` have their effect also if they find nothing to do.
    const bool is_done_already = write.kind == FileWrite::Kind::keep_directory
                                     ? result == -EEXIST
                                     : result == -ENOENT && call.kind == SystemCall::Kind::remove &&
                                           process.program.tool.overwrites();
    if (result < 0 && !is_done_already) continue;
    cache_->wrote(write, process.program.id);
    cache_->uses[write.place.fact].was_made |= result >= 0 && !write.place.now.exists();
  }
  const bool writes = call.kind == SystemCall::Kind::write || call.kind == SystemCall::Kind::copy;
  if (!writes || result <= 0) return;
  if (const FootprintFile* file = channel_of(process, call).appended_file) {
    cache_->append(file, static_cast<std::size_t>(result));
  }
}

// libtool makes its folder if that is missing, and then does the same.
void CommandWatcher::keep_folders_of_libtool() {
  std::set<std::string_view> folders;
  for (const auto& [fact, use] : cache_->uses) {
    const std::string_view folder = parent_directory(fact->path);
    if ((use.was_made || use.has_new_time) && file_part(folder) == ".libs") folders.insert(folder);
  }
  for (const std::string_view folder : folders) {
    CacheUse& use = cache_->uses[files_.look("/", std::string(folder)).fact];
    use.is_written = true;
    use.needs = Question::Kind::directory;
  }
}

}  // namespace mk2ninja

#include "mk2ninja/audit/trace_writer.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

bool is_plain_file(const ResolvedPath& found) {
  const FileState& state = found.state;
  return !found.path.empty() && (!state.exists() || state.is_regular() || state.is_link());
}

bool differ(const FileState& a, const FileState& b) {
  return a.mode != b.mode || a.stamp.modified != b.stamp.modified || a.stamp.size != b.stamp.size;
}

}  // namespace

ResolvedPath TraceWriter::resolve(std::string_view directory, std::string_view path,
                                  bool follows_link) {
  return paths_.resolve(directory, path, follows_link,
                        [this](const ResolvedPath& link) { read(link); });
}

TraceWriter::File& TraceWriter::file_at(const ResolvedPath& found) {
  const auto [entry, is_new] = files_.try_emplace(found.path);
  if (is_new) entry->second = {{.path = found.path, .existed = found.state.exists()}, found.state};
  return entry->second;
}

TraceWriter::Directory& TraceWriter::directory_at(const std::string& path, bool exists) {
  return directories_.try_emplace(path, Directory{{.path = path, .existed = exists}}).first->second;
}

void TraceWriter::look(const ResolvedPath& file) {
  if (!is_plain_file(file)) return;
  FileTrace& trace = file_at(file).trace;
  trace.looks |= !trace.changes();
}

void TraceWriter::read(const ResolvedPath& file) {
  if (!file.state.exists()) return look(file);
  if (!is_plain_file(file)) return;
  FileTrace& trace = file_at(file).trace;
  trace.reads |= !trace.changes();
}

void TraceWriter::run(const ResolvedPath& file) {
  read(file);
  if (is_plain_file(file)) file_at(file).trace.runs = true;
}

void TraceWriter::open_to_change(const ResolvedPath& file) {
  if (!file.state.exists()) return write(file);
  read(file);
  if (is_plain_file(file)) file_at(file).may_have_changed = true;
}

void TraceWriter::write(const ResolvedPath& file) {
  if (!is_plain_file(file)) return;
  file_at(file).trace.writes = true;
  if (!file.state.exists()) need_parent_of(file);
}

void TraceWriter::remove(const ResolvedPath& file) {
  if (is_plain_file(file)) file_at(file).trace.removes = true;
  if (file.path.empty() || (file.state.exists() && !file.state.is_directory())) return;
  directory_at(file.path, file.state.exists()).trace.removes = true;
  if (file.state.exists()) paths_.forget_directories();
}

void TraceWriter::rename(const ResolvedPath& from, const ResolvedPath& to) {
  remove(from);
  if (!from.state.is_directory() || to.path.empty()) return write(to);
  need_parent_of(to);
  DirectoryTrace& made = directory_at(to.path, to.state.exists()).trace;
  made.makes = made.ensures = true;
  const Listing listing(to.path.c_str());
  for (const Listing::Entry& entry : listing.entries()) {
    const std::string path = join_path(to.path, entry.name);
    rename({join_path(from.path, entry.name), state_of(path.c_str())}, {path});
  }
}

void TraceWriter::ask_for_directory(const ResolvedPath& directory, const StartedProgram& program) {
  if (directory.path.empty()) return;
  Directory& known = directory_at(directory.path, directory.state.exists());
  if (known.trace.needs || known.trace.ensures) return;
  if (known.times_asked++ == 0) known.trace.first_asker = program.name;
  if (directory.state.exists() && would_make_directory(program, directory.path)) {
    known.trace.ensures = true;
    ensure_parents_of(directory.path);
  }
}

void TraceWriter::take_back_question(const ResolvedPath& directory) {
  Directory& known = directory_at(directory.path, true);
  if (!known.trace.needs && --known.times_asked == 0) known.trace.first_asker.clear();
}

void TraceWriter::need_directory(const ResolvedPath& directory) {
  if (directory.path.empty()) return;
  DirectoryTrace& trace = directory_at(directory.path, true).trace;
  trace.needs |= !trace.ensures;
}

void TraceWriter::need_parent_of(const ResolvedPath& found) {
  need_directory({std::string(parent_directory(found.path))});
}

void TraceWriter::ensure_parents_of(std::string_view path) {
  while ((path = parent_directory(path)) != "/") {
    directory_at(std::string(path), true).trace.ensures = true;
  }
}

void TraceWriter::make_directory(const ResolvedPath& directory, const StartedProgram& program) {
  if (directory.path.empty()) return;
  DirectoryTrace& trace = directory_at(directory.path, directory.state.exists()).trace;
  trace.ensures = true;
  trace.makes |= !directory.state.exists();
  if (!is_plain_mkdir(program)) return ensure_parents_of(directory.path);
  need_parent_of(directory);
  trace.insists = !trace.removes;
}

void TraceWriter::list(const std::string& directory, const StartedProgram& program,
                       const std::string& working_directory) {
  if (is_kernels_file(directory) || guess::lists_only_to_search(program.name)) return;
  if (std::optional<Strings> wanted = entries_wanted(program, directory, working_directory)) {
    add_listing({directory, std::move(*wanted)});
  } else {
    searched_.insert(directory);
  }
}

void TraceWriter::add_listing(ListingTrace listing) {
  need_directory({listing.directory});
  if (listings_.empty() || listings_.back() != listing) listings_.push_back(std::move(listing));
}

void TraceWriter::add(const std::string& directory, const Observations& observations) {
  for (const Stage& stage : observations) {
    for (const FileFact& fact : stage.files) {
      ResolvedPath file = resolve(directory, fact.path.text());
      if (!fact.stamp.exists()) file.state = {};
      read(file);
    }
    for (const DirectoryFact& fact : stage.directories) {
      listings_.push_back({resolve(directory, fact.path.text()).path, fact.last_parts, fact.names});
      if (!fact.names.empty()) ensure_named_directories(listings_.back());
    }
    if (stage.effect.kind == Effect::Kind::write || stage.effect.kind == Effect::Kind::append) {
      const ResolvedPath file = resolve(directory, stage.effect.subject);
      write(file);
      if (!file.path.empty()) need_parent_of(file);
    }
  }
}

// A makefile asks for a directory by name in order to make it: `$(if $(wildcard d),,mkdir -p d)`.
void TraceWriter::ensure_named_directories(ListingTrace& asked) {
  const Listing listing(asked.directory.c_str());
  for (const Listing::Entry& entry : listing.entries()) {
    const Hash name = hash_bytes(entry.name);
    if (!entry.may_be_directory || !has(asked.names, name)) continue;
    const std::string path = join_path(asked.directory, entry.name);
    if (!is_directory(path)) continue;
    std::erase(asked.names, name);
    DirectoryTrace& trace = directory_at(path, true).trace;
    trace.ensures = true;
    trace.needs = trace.insists = false;
    ensure_parents_of(path);
  }
}

// A program that lists a directory and then opens files in it was only searching, so only those
// files count. Nor does it count that it missed a file in one place, if it found it in another.
void TraceWriter::judge_searches() {
  std::unordered_set<std::string_view> names_read;
  for (const auto& [path, file] : files_) {
    if (file.trace.reads) names_read.insert(file_part(path));
    if (!searched_.empty()) searched_.erase(std::string(parent_directory(path)));
  }
  for (const std::string& directory : searched_) add_listing({directory, all_entries()});
  for (auto& [path, file] : files_) {
    if (!file.trace.existed && names_read.contains(file_part(path))) file.trace.looks = false;
  }
}

RecipeTrace TraceWriter::finish(const std::string& tree, Time audit_start) {
  judge_searches();
  const auto is_foreign = [&tree](const std::string& path) {
    return guess::is_system_file(path) && !is_within(path, tree);
  };
  RecipeTrace result{.listings = std::move(listings_),
                     .scratch_folders = {scratch_folders_.begin(), scratch_folders_.end()},
                     .shared_caches = {shared_caches_.begin(), shared_caches_.end()}};
  for (auto& [path, file] : files_) {
    FileTrace& trace = file.trace;
    const bool is_only_input = !trace.writes && !trace.removes && !file.may_have_changed;
    if (is_only_input && is_foreign(path) && file.before.stamp.changed < audit_start) continue;
    const FileState now = is_only_input ? file.before : state_of(path.c_str());
    trace.remains = now.exists() && !now.is_directory();
    trace.writes |= file.may_have_changed && differ(file.before, now);
    result.files.push_back(std::move(trace));
  }
  for (auto& [path, directory] : directories_) {
    DirectoryTrace& trace = directory.trace;
    if (!trace.needs && !trace.ensures && !trace.removes) continue;
    trace.remains = trace.makes || trace.removes ? is_directory(path) : trace.existed;
    result.directories.push_back(std::move(trace));
  }
  return result;
}

}  // namespace mk2ninja

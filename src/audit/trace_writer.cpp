#include "trace_writer.h"

#include <unordered_set>

#include "mk2ninja/base/guesses.h"

namespace mk2ninja {
namespace {

/// The words of a shell's script, more or less, without the `*)` of a `case`.
std::string rough_words(const std::string& script) {
  std::string text = replace_all(replace_all(script, "$?", ""), "$*", "");
  if (contains(text, "case ")) text = replace_all(text, " *)", " ");
  std::erase_if(text, [](char c) { return contains("\"'{}", c); });
  std::ranges::replace_if(
      text, [](char c) { return contains(";|&<>()`=,", c); }, ' ');
  return text;
}

/// `$name` may come to anything.
std::string with_variables_as_wildcards(std::string_view part) {
  std::string wildcard;
  for (std::size_t at = 0; at < part.size();) {
    const char c = part[at++];
    wildcard += c == '$' ? '*' : c;
    while (c == '$' && at < part.size() && is_word_char(part[at])) ++at;
  }
  return wildcard;
}

bool has_glob(std::string_view word) {
  return word.find_first_of("*?") != kNotFound || (contains(word, '[') && contains(word, ']'));
}

/// Whether some part of a word such as `src/*/a*.c` may be meant for `directory`. Only the last
/// part goes into `found`: the others are ways to directories, which are then listed in their turn.
bool add_glob(std::string_view word, const std::string& directory,
              const std::string& working_directory, Strings& found) {
  bool is_for_it = false;
  for (std::string_view part = word; has_glob(part); part = parent_directory(part)) {
    const std::string_view above = parent_directory(part);
    const bool is_meant = has_glob(above) || contains(above, '$') ||
                          absolute_path(working_directory, above) == directory ||
                          file_part(above) == file_part(directory);
    if (!is_meant || !has_glob(file_part(part))) continue;
    is_for_it = true;
    if (part == word) found.push_back(with_variables_as_wildcards(file_part(part)));
  }
  return is_for_it;
}

Strings names_to_find(const Strings& arguments) {
  Strings found;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    if (is_one_of(arguments[i], {"!", "-not", "-prune", "-iname"})) return all_entries();
    if (arguments[i - 1] != "-name") continue;
    found.push_back(arguments[i]);
    if (arguments[i].starts_with('*')) found.push_back("." + arguments[i]);
  }
  return found.empty() ? all_entries() : found;
}

bool is_plain_file(const ResolvedPath& found) {
  const FileState& state = found.state;
  return !found.path.empty() && (!state.exists() || state.is_regular() || state.is_link());
}

bool differ(const FileState& a, const FileState& b) {
  return a.mode != b.mode || a.stamp.modified != b.stamp.modified || a.stamp.size != b.stamp.size;
}

/// Whether a program that has asked for a directory would make it if it were missing. A wrong yes
/// costs a missed finding.
bool would_make_directory(const StartedProgram& program, std::string_view directory) {
  if (program.call.has(Meaning::directories) || program.call.has(Meaning::parents)) return true;
  if (has(program.call.words, "make_directory")) return true;
  if (!guess::is_shell(program.name)) return false;
  for (const std::string_view script : program.call.words) {
    for (std::size_t at = 0; (at = script.find("mkdir ", at)) != kNotFound; ++at) {
      const std::string_view command = script.substr(at, script.find_first_of(";&|\n", at) - at);
      if (contains(command, '$') || contains(command, file_part(directory))) return true;
    }
  }
  return false;
}

}  // namespace

StartedProgram StartedProgram::of(std::string_view name, Strings words) {
  const ProgramRow* row = find_row(name);
  return {std::string(name),
          row != nullptr ? Invocation::as(*row, std::move(words)) : Invocation{std::move(words)}};
}

Strings all_entries() { return {"*", ".*"}; }

std::optional<Strings> entries_wanted(const StartedProgram& program, const std::string& directory,
                                      const std::string& working_directory) {
  const Invocation& call = program.call;
  if (call.is_of(Family::find)) return names_to_find(call.words);
  if (call.is_of(Family::ls)) {
    return call.is_understood() && !call.has(Meaning::all_entries) ? Strings{"*"} : all_entries();
  }
  Strings globs;
  bool is_globbed = false;
  bool is_named = false;
  for (const std::string& argument : program.call.words) {
    const std::string words = rough_words(argument);
    for (const std::string_view word : Words(words)) {
      is_globbed |= add_glob(word, directory, working_directory, globs);
    }
    is_named |=
        !argument.empty() && is_within(directory, absolute_path(working_directory, argument));
  }
  if (is_globbed) return globs;
  return is_named && !guess::is_shell(program.name) ? std::optional(all_entries()) : std::nullopt;
}

bool is_plain_mkdir(const StartedProgram& program) {
  const Invocation& call = program.call;
  return call.row != nullptr && call.row->operands == Operands::directories &&
         !call.has(Meaning::parents);
}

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
      ResolvedPath file = resolve(directory, fact.path);
      if (!fact.state.stamp.exists()) file.state = {};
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
void TraceWriter::drop_mere_searches() {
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
  drop_mere_searches();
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

#include "mk2ninja/compdb/compile_store.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"

namespace mk2ninja {

namespace {

constexpr std::size_t kMarks = 4;

std::string line_of(const CompileEntry& entry) {
  const std::string marks{static_cast<char>(entry.certainty), static_cast<char>(entry.author),
                          entry.is_aside ? '+' : '-', entry.had_source ? '+' : '-'};
  return concat(marks, " ", entry.origin, " ", entry.json, "\n");
}

void add_line(std::string_view line, CompileEntries& entries) {
  const std::string_view marks = take_word(line);
  const std::string_view origin = take_word(line);
  const std::string_view json = trim_left(line);
  // A line that a full disk has cut short runs into the next one, and then has no key.
  std::optional<CompileKey> key = parse_compile_key(json);
  if (marks.size() != kMarks || !key) return;
  // Most lines are in order, so the end is the place to try first.
  entries.insert_or_assign(entries.end(), std::move(*key),
                           CompileEntry{.certainty = static_cast<Certainty>(marks[0]),
                                        .author = static_cast<CompileEntry::Author>(marks[1]),
                                        .is_aside = marks[2] == '+',
                                        .had_source = marks[3] == '+',
                                        .origin = std::string(origin),
                                        .json = without_secrets(std::string(json))});
}

}  // namespace

CompileStore::CompileStore(const std::string& state_folder)
    : path_(join_path(state_folder, "compdb")) {}

Descriptor CompileStore::lock() const { return lock_file(path_ + ".lock"); }

CompileEntries CompileStore::load() const {
  CompileEntries entries;
  const std::string text = read_file(path_).text;
  for (std::string_view rest = text; !rest.empty();) add_line(take_line(rest), entries);
  return entries;
}

void CompileStore::save(const CompileEntries& entries, Access access) const {
  std::string text;
  for (const auto& [key, entry] : entries) text += line_of(entry);
  update_file(path_, text, access);
}

bool CompileStore::add_if_missing(const CompileEntry& entry) const {
  const MappedFile file(path_);
  const std::string line = line_of(entry);
  return !file.bytes().empty() && (contains(file.bytes(), line) || append_to_file(path_, line));
}

}  // namespace mk2ninja

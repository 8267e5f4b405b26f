#include "mk2ninja/compdb/compile_store.h"

#include "mk2ninja/base/json.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kStart = R"({"file": )";
constexpr std::string_view kDirectoryField = R"(, "directory": )";
constexpr std::string_view kOutputField = R"(, "output": )";
constexpr std::string_view kArgumentsField = R"(, "arguments": [)";

/// Takes `start` and a string in quotes from the front of `text`, as `escape_for_json` wrote it.
std::optional<std::string> take_string(std::string_view& text, std::string_view start) {
  constexpr std::size_t kNumericEscapeSize = 6;
  if (!text.starts_with(concat(start, "\""))) return std::nullopt;
  std::string bytes;
  for (std::size_t at = start.size() + 1; at < text.size(); ++at) {
    if (text[at] == '"') {
      text.remove_prefix(at + 1);
      return bytes;
    }
    if (text.substr(at).starts_with("\\u")) {
      bytes += static_cast<char>(from_hex(text.substr(at + 2, 4)));
      at += kNumericEscapeSize - 1;
    } else {
      bytes += text.substr(text[at] == '\\' ? ++at : at, 1);
    }
  }
  return std::nullopt;
}

std::string in_quotes(std::string_view bytes) { return concat("\"", escape_for_json(bytes), "\""); }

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

std::string without_secrets(std::string entry) {
  const std::size_t field = entry.find(kArgumentsField);
  if (known_secrets().empty() || field == kNotFound) return entry;
  const std::string_view names = std::string_view(entry).substr(0, field + kArgumentsField.size());
  Secrets secrets;
  for (const auto& [name, value] : known_secrets().values()) {
    // What is part of a file's name is in the tree anyway, and an editor needs it.
    const std::string escaped = escape_for_json(value);
    if (!contains(names, escaped)) secrets.add(name, escaped);
  }
  return concat(names, secrets.conceal(entry.substr(names.size())));
}

std::string format_compile(const CompileKey& key, const Strings& arguments) {
  Strings words(arguments.size());
  std::transform(arguments.begin(), arguments.end(), words.begin(), in_quotes);
  return without_secrets(concat(kStart, in_quotes(key.source), kDirectoryField,
                                in_quotes(key.directory), kOutputField, in_quotes(key.output),
                                kArgumentsField, join(words, ", "), "]}"));
}

std::optional<CompileKey> parse_compile_key(std::string_view text) {
  // Each sub-make reads all entries. The arguments are most of the text, so they are not parsed.
  if (!text.ends_with("\"]}") || text.find(kStart, 1) != kNotFound) return std::nullopt;
  std::optional<std::string> source = take_string(text, kStart);
  std::optional<std::string> directory = take_string(text, kDirectoryField);
  std::optional<std::string> output = take_string(text, kOutputField);
  if (!source || !directory || !output || !text.starts_with(kArgumentsField)) return std::nullopt;
  return CompileKey{std::move(*source), std::move(*directory), std::move(*output)};
}

CompileStore::CompileStore(const std::string& state_folder)
    : path_(join_path(state_folder, "compdb")) {}

Descriptor CompileStore::lock() const { return lock_file(path_ + ".lock"); }

CompileEntries CompileStore::load() const {
  CompileEntries entries;
  const std::string text = read_file(path_).text;
  for (const std::string_view line : split(text)) add_line(line, entries);
  return entries;
}

void CompileStore::save(const CompileEntries& entries, Visibility visibility) const {
  std::string text;
  for (const auto& [key, entry] : entries) text += line_of(entry);
  update_file(path_, text, visibility);
}

bool CompileStore::add_if_missing(const CompileEntry& entry) const {
  const MappedFile file(path_);
  const std::string line = line_of(entry);
  return !file.bytes().empty() && (contains(file.bytes(), line) || append_to_file(path_, line));
}

}  // namespace mk2ninja

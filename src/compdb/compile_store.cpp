#include "mk2ninja/compdb/compile_store.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {
namespace {

using nlohmann::json;

constexpr std::string_view kStart = R"({"file": )";
constexpr std::string_view kArgumentsField = R"(, "arguments": [)";

bool is_ascii(char c) { return (c & 0x80) == 0; }

// The library takes only valid UTF-8. So each byte passes through it as the Latin-1 character of
// that number, which the library never escapes.

std::string latin1_to_utf8(std::string_view bytes) {
  if (std::all_of(bytes.begin(), bytes.end(), is_ascii)) return std::string(bytes);
  std::string text;
  for (const char c : bytes) {
    const auto code = static_cast<unsigned char>(c);
    if (!is_ascii(c)) text += static_cast<char>(0xC0 | code >> 6);
    text += static_cast<char>(code & (is_ascii(c) ? 0x7F : 0xBF));
  }
  return text;
}

std::string utf8_to_latin1(std::string text) {
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    char c = text[at];
    if (!is_ascii(c)) c = static_cast<char>(c << 6 | (text[++at] & 0x3F));
    text[size++] = c;
  }
  text.resize(size);
  return text;
}

/// Every release has written `\u000a` where the library writes `\n`. If that changed, an upgrade
/// would rewrite the file, and editors would index the project again.
std::string with_numeric_escapes(std::string_view text) {
  constexpr std::string_view kLetters = "btnfr";
  constexpr std::string_view kLastDigits = "89acd";
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    result += text[at];
    if (text[at] != '\\') continue;
    const std::size_t letter = kLetters.find(text[++at]);
    result +=
        letter == kNotFound ? text.substr(at, 1) : concat("u000", kLastDigits.substr(letter, 1));
  }
  return result;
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

std::string escape_for_json(std::string_view bytes) {
  // A large project has a million arguments, and hardly any needs the library.
  const auto is_plain = [](unsigned char c) { return c >= ' ' && c != '"' && c != '\\'; };
  if (std::all_of(bytes.begin(), bytes.end(), is_plain)) return std::string(bytes);
  const std::string text = with_numeric_escapes(json(latin1_to_utf8(bytes)).dump());
  return utf8_to_latin1(text.substr(1, text.size() - 2));
}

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
  return without_secrets(concat(kStart, in_quotes(key.source), R"(, "directory": )",
                                in_quotes(key.directory), R"(, "output": )", in_quotes(key.output),
                                kArgumentsField, join(words, ", "), "]}"));
}

std::optional<CompileKey> parse_compile_key(std::string_view text) {
  // Each sub-make reads all entries. The arguments are most of the text, so they are not parsed.
  const std::size_t arguments = text.find(kArgumentsField);
  const bool is_one_entry = text.ends_with("\"]}") && text.find(kStart, 1) == kNotFound;
  if (arguments == kNotFound || !is_one_entry) return std::nullopt;
  try {
    json fields = json::parse(latin1_to_utf8(text.substr(0, arguments)) + "}");
    const auto take = [&fields](std::string_view name) {
      return utf8_to_latin1(std::move(fields.at(name).get_ref<std::string&>()));
    };
    return CompileKey{take("file"), take("directory"), take("output")};
  } catch (const json::exception&) {
    return std::nullopt;
  }
}

CompileStore::CompileStore(const std::string& state_folder)
    : path_(join_path(state_folder, "compdb")) {}

Descriptor CompileStore::lock() const { return lock_file(path_ + ".lock"); }

CompileEntries CompileStore::load() const {
  CompileEntries entries;
  const std::string text = read_file(path_).text;
  for (std::string_view rest = text; !rest.empty();) add_line(take_line(rest), entries);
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

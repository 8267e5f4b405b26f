#include "mk2ninja/exec/compile_database.h"

#include <tuple>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/exec/compile_privacy.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kFileField = R"({"file": ")";
constexpr std::string_view kDirectoryField = R"(", "directory": ")";
constexpr std::string_view kArgumentsField = R"(", "arguments": [)";

std::string store_in(const std::string& state_folder) { return join_path(state_folder, "compdb"); }

Descriptor lock_store(const std::string& state_folder) {
  return lock_file(join_path(state_folder, "compdb.lock"));
}

/// As JSON has it.
std::string source_in(std::string_view key) {
  return std::string(key.substr(kFileField.size(), key.find(kDirectoryField) - kFileField.size()));
}

bool source_exists(std::string_view key) {
  return entry_exists(replace_all(replace_all(source_in(key), "\\\"", "\""), "\\\\", "\\"));
}

}  // namespace

Hash origin_of(std::string_view make_directory, std::string_view line) {
  return hash_bytes(line, hash_bytes(make_directory));
}

std::string CompileDatabase::Entry::record() const {
  const std::string marks{static_cast<char>(certainty), static_cast<char>(author),
                          is_aside ? '+' : '-', had_source ? '+' : '-'};
  return concat(marks, " ", origin, " ", json, "\n");
}

bool CompileDatabase::Entry::outranks(const Entry& newer) const {
  return certainty == Certainty::exact && newer.certainty != Certainty::exact &&
         (newer.certainty == Certainty::partial || newer.origin == origin);
}

void CompileDatabase::add(std::string_view make_directory, const CompileCommand& compile,
                          Certainty certainty, Hash origin) {
  const std::string directory = absolute_path(make_directory, compile.directory);
  const std::string source = absolute_path(directory, compile.source);
  const std::string key =
      concat(kFileField, escape_for_json(source), kDirectoryField, escape_for_json(directory),
             R"(", "output": ")", escape_for_json(compile.output));
  Strings arguments;
  for (const std::string& argument : compile.arguments) {
    arguments.push_back(concat("\"", escape_for_json(argument), "\""));
  }
  entries_[key] = {certainty,      author_,
                   false,          entry_exists(source),
                   to_hex(origin), concat(key, kArgumentsField, join(arguments, ", "), "]}")};
}

void CompileDatabase::set_aside() {
  for (auto& [key, entry] : entries_) entry.is_aside = true;
}

CompileDatabase::Entries CompileDatabase::load(const std::string& state_folder) {
  Entries entries;
  const std::string text = read_file(store_in(state_folder)).text;
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view line = take_line(rest);
    const std::string_view marks = take_word(line);
    const std::string_view origin = take_word(line);
    line = trim_left(line);
    const std::size_t key_end = line.find(kArgumentsField);
    // A line that a full disk has cut short runs into the next one.
    if (marks.size() != 4 || line.rfind(kFileField) != 0 || key_end == kNotFound ||
        !line.ends_with("\"]}")) {
      continue;
    }
    entries[std::string(line.substr(0, key_end))] = {static_cast<Certainty>(marks[0]),
                                                     static_cast<Author>(marks[1]),
                                                     marks[2] == '+',
                                                     marks[3] == '+',
                                                     std::string(origin),
                                                     std::string(line)};
  }
  return entries;
}

std::optional<Certainty> CompileDatabase::stored_certainty(const std::string& state_folder,
                                                           Hash origin) {
  if (!stored_) {
    stored_.emplace();
    for (const auto& [key, entry] : load(state_folder)) {
      Certainty& best = stored_->try_emplace(entry.origin, entry.certainty).first->second;
      best = std::max(best, entry.certainty);
    }
  }
  const auto found = stored_->find(to_hex(origin));
  return found != stored_->end() ? std::optional(found->second) : std::nullopt;
}

// Once a line has run, a guess at it is wrong if it has another output, or a source that is not
// there. Its other guesses may be for compiles that the line has left out this time.
void CompileDatabase::drop_disproved_guesses(Entries& entries) {
  const auto is_guess = [](const auto& each) { return each.second.certainty != Certainty::exact; };
  if (std::none_of(entries.begin(), entries.end(), is_guess)) return;
  std::map<std::string, std::set<std::string>> compiled;
  for (const auto& [key, entry] : entries) {
    if (entry.certainty == Certainty::exact) compiled[entry.origin].insert(source_in(key));
  }
  std::erase_if(entries, [&](const auto& each) {
    const auto sources = compiled.find(each.second.origin);
    return is_guess(each) && sources != compiled.end() &&
           (sources->second.contains(source_in(each.first)) || !source_exists(each.first));
  });
}

// A source that gets a new output may well have lost its old one, as when a build directory
// changes.
void CompileDatabase::set_superseded_aside(Entries& old) const {
  for (const auto& [key, entry] : entries_) {
    if (entry.is_aside || entry.certainty == Certainty::partial || old.contains(key)) continue;
    const std::string start = concat(kFileField, source_in(key), kDirectoryField);
    for (auto each = old.lower_bound(start); each != old.end() && each->first.starts_with(start);
         ++each) {
      each->second.is_aside = true;
    }
  }
}

CompileDatabase::Entries CompileDatabase::merged_with(
    Entries old, std::optional<std::string_view> pruned) const {
  set_superseded_aside(old);
  Entries merged = entries_;
  const std::string below = escape_for_json(pruned.value_or("/"));
  for (auto& [key, entry] : old) {
    if (const auto ours = merged.find(key); ours != merged.end()) {
      if (entry.outranks(ours->second)) ours->second = std::move(entry);
      continue;
    }
    const bool is_relisted = author_ == Author::translation && entry.author == author_;
    if ((!pruned || is_relisted) && !kept_.contains(entry.origin)) continue;
    if (source_in(key).starts_with(below)) {
      const bool has_source = source_exists(key);
      if (entry.had_source && !has_source) continue;
      entry.had_source = has_source;
    }
    merged[key] = std::move(entry);
  }
  drop_disproved_guesses(merged);
  return merged;
}

std::string CompileDatabase::render(const Entries& entries) {
  // A source's object comes before its assembly listing, and before the call of a checker.
  std::vector<std::tuple<std::string, bool, bool, std::string_view>> lines;
  for (const auto& [key, entry] : entries) {
    lines.emplace_back(source_in(key), entry.is_aside, !is_object_file(key), entry.json);
  }
  std::sort(lines.begin(), lines.end());
  std::string text = "[";
  for (const auto& line : lines) {
    text.append(text.size() > 1 ? ",\n" : "\n").append(std::get<std::string_view>(line));
  }
  return text + "\n]\n";
}

void CompileDatabase::merge_into(const std::string& file, const std::string& state_folder,
                                 std::optional<std::string_view> pruned) const {
  const Descriptor lock = lock_store(state_folder);
  const Entries merged = merged_with(load(state_folder), pruned);
  std::string records;
  for (const auto& [key, entry] : merged) records += entry.record();
  const std::string text = render(merged);
  const Access access = access_for(text, file, state_folder);
  update_file(store_in(state_folder), records, access);
  update_file(file, text, access, state_folder);
}

void CompileDatabase::confirm_in(const std::string& file, const std::string& state_folder) const {
  const auto confirms = [&] {
    const Descriptor lock = lock_store(state_folder);
    const MappedFile json(file);
    const MappedFile store(store_in(state_folder));
    return std::all_of(entries_.begin(), entries_.end(), [&](const auto& each) {
      const Entry& entry = each.second;
      return entry.had_source && !store.bytes().empty() && contains(json.bytes(), entry.json) &&
             (contains(store.bytes(), entry.record()) ||
              append_to_file(store_in(state_folder), entry.record()));
    });
  };
  // No absolute path lies below this, so nothing is pruned.
  if (!confirms()) merge_into(file, state_folder, "none");
}

}  // namespace mk2ninja

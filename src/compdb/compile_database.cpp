#include "mk2ninja/compdb/compile_database.h"

#include <iterator>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/json.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {
namespace {

/// What a build has seen is better than a partial entry, and than any guess at the same line.
bool outranks(const CompileEntry& older, const CompileEntry& newer) {
  return !older.is_guess() && newer.is_guess() &&
         (newer.certainty == Certainty::partial || newer.origin == older.origin);
}

/// Once a line has run, a guess at it is wrong if it has another output, or a source that is not
/// there. Its other guesses may be for compiles that the line has left out this time.
void drop_disproved_guesses(CompileEntries& entries) {
  const auto is_guess = [](const auto& each) { return each.second.is_guess(); };
  if (std::ranges::none_of(entries, is_guess)) return;
  std::map<std::string, std::set<std::string>> sources_by_origin;
  for (const auto& [key, entry] : entries) {
    if (!entry.is_guess()) sources_by_origin[entry.origin].insert(key.source);
  }
  std::erase_if(entries, [&](const auto& each) {
    const std::string& source = each.first.source;
    const auto compiled = sources_by_origin.find(each.second.origin);
    return is_guess(each) && compiled != sources_by_origin.end() &&
           (compiled->second.contains(source) || !entry_exists(source));
  });
}

std::string render(const CompileEntries& entries) {
  // A source's object comes before its assembly listing, and before the call of a checker.
  std::vector<std::tuple<std::string, bool, bool, std::string_view>> lines;
  for (const auto& [key, entry] : entries) {
    lines.emplace_back(escape_for_json(key.source), entry.is_aside,
                       !guess::is_object_file(key.output), entry.json);
  }
  std::ranges::sort(lines);
  std::string text = "[";
  for (const auto& line : lines) {
    text.append(text.size() > 1 ? ",\n" : "\n").append(std::get<std::string_view>(line));
  }
  text += "\n]\n";
  return text;
}

std::string file_in(const std::string& state_folder) {
  return join_path(state_folder, "compdb-values");
}

Strings parse_values(std::string_view text) {
  Strings values;
  for (const std::string_view line : split(text)) values.push_back(unescape_line_breaks(line));
  return values;
}

/// On its way to the compiler a value loses its quotes and falls into words, of which the makefile
/// may drop some. A short word by itself, such as `-g`, gives nothing away.
bool shows_among_arguments(std::string_view value, std::string_view json) {
  constexpr std::size_t kTellingLength = 8;
  if (contains(json, escape_for_json(value))) return true;
  bool some_show = false;
  bool all_show = true;
  for (const Strings& words : sketch_commands(value)) {
    for (const std::string& word : words) {
      const bool word_shows = !word.empty() && contains(json, escape_for_json(word));
      if (word_shows && word.size() >= kTellingLength) return true;
      some_show |= word_shows;
      all_show &= word_shows || word.empty();
    }
  }
  return some_show && all_show;
}

/// Who may read `database` once it has this text.
Visibility visibility_for(std::string_view text, const std::string& database,
                          const std::string& state_folder) {
  constexpr std::uint32_t kGroupAndOthers = 077;
  const FileContent stored = read_file(file_in(state_folder));
  if (stored.error != 0) {
    // A recipe may have removed the values, and what was private must then stay so.
    const FileState old = state_of(database.c_str());
    return old.exists() && (old.mode & kGroupAndOthers) == 0 ? Visibility::owner_only
                                                             : Visibility::shared;
  }
  return visibility_of_content(text, parse_values(stored.text), shows_among_arguments);
}

}  // namespace

Hash origin_of(std::string_view make_directory, std::string_view line) {
  return hash_bytes(line, hash_bytes(make_directory));
}

void CompileDatabase::add(std::string_view make_directory, const CompileCommand& compile,
                          Certainty certainty, Hash origin) {
  const std::string directory = absolute_path(make_directory, compile.directory);
  const CompileKey key{absolute_path(directory, compile.source), directory, compile.output};
  entries_[key] = {.certainty = certainty,
                   .author = author_,
                   .had_source = entry_exists(key.source),
                   .origin = to_hex(origin),
                   .json = format_compile(key, compile.arguments)};
}

void CompileDatabase::set_aside() {
  for (auto& [key, entry] : entries_) entry.is_aside = true;
}

std::optional<Certainty> CompileDatabase::stored_certainty(const std::string& state_folder,
                                                           Hash origin) {
  if (!stored_) {
    stored_.emplace();
    for (const auto& [key, entry] : CompileStore(state_folder).load()) {
      Certainty& best = stored_->try_emplace(entry.origin, entry.certainty).first->second;
      best = std::max(best, entry.certainty);
    }
  }
  const auto found = stored_->find(to_hex(origin));
  return found != stored_->end() ? std::optional(found->second) : std::nullopt;
}

// A source that gets a new output may well have lost its old one, as when a build directory
// changes.
void CompileDatabase::set_superseded_aside(CompileEntries& old) const {
  for (const auto& [key, entry] : entries_) {
    if (entry.is_aside || entry.certainty == Certainty::partial || old.contains(key)) continue;
    for (auto each = old.lower_bound({.source = key.source});
         each != old.end() && each->first.source == key.source; ++each) {
      each->second.is_aside = true;
    }
  }
}

CompileEntries CompileDatabase::merged_with(CompileEntries old,
                                            std::optional<std::string_view> pruned) const {
  set_superseded_aside(old);
  // Returns whether an old entry stays, and notes if its source has come.
  const auto review = [&](const CompileKey& key, CompileEntry& entry) {
    if (const auto ours = entries_.find(key); ours != entries_.end()) {
      return outranks(entry, ours->second);
    }
    const bool is_relisted = author_ == Author::translation && entry.author == author_;
    if ((!pruned || is_relisted) && !kept_.contains(entry.origin)) return false;
    if (!key.source.starts_with(pruned.value_or("/"))) return true;
    const bool had_source = std::exchange(entry.had_source, entry_exists(key.source));
    return entry.had_source || !had_source;
  };
  for (auto each = old.begin(); each != old.end();) {
    each = review(each->first, each->second) ? std::next(each) : old.erase(each);
  }
  old.insert(entries_.begin(), entries_.end());  // This replaces none of those that have stayed.
  drop_disproved_guesses(old);
  return old;
}

void CompileDatabase::merge_into(const std::string& file, const std::string& state_folder,
                                 std::optional<std::string_view> pruned) const {
  const CompileStore store(state_folder);
  const Descriptor lock = store.lock();
  const CompileEntries merged = merged_with(store.load(), pruned);
  const std::string text = render(merged);
  const Visibility visibility = visibility_for(text, file, state_folder);
  store.save(merged, visibility);
  update_file(file, text, visibility, state_folder);
}

bool CompileDatabase::is_confirmed_by(const std::string& file, const CompileStore& store) const {
  const Descriptor lock = store.lock();
  const MappedFile json(file);
  return std::ranges::all_of(entries_, [&](const auto& each) {
    const CompileEntry& entry = each.second;
    return entry.had_source && contains(json.bytes(), entry.json) && store.add_if_missing(entry);
  });
}

void CompileDatabase::confirm_in(const std::string& file, const std::string& state_folder) const {
  // No absolute path starts like this, so nothing is pruned.
  constexpr std::string_view kNowhere = "nowhere";
  if (!is_confirmed_by(file, CompileStore(state_folder))) merge_into(file, state_folder, kNowhere);
}

void store_private_values(const EnvironmentChanges& saved, const std::string& database,
                          const std::string& state_folder) {
  const MappedFile json(database);
  Strings values = parse_values(read_file(file_in(state_folder)).text);
  std::erase_if(values, [&json](const std::string& value) {
    return !shows_among_arguments(value, json.bytes());
  });
  for (std::string& value : values_in(saved)) values.push_back(std::move(value));
  std::erase_if(values, [](const std::string& value) { return known_secrets().shows_in(value); });
  sort_and_drop_repeats(values);
  std::string text;
  for (const std::string& value : values) text += escape_line_breaks(value) + "\n";
  update_file(file_in(state_folder), text,
              text.empty() ? Visibility::shared : Visibility::owner_only);
}

}  // namespace mk2ninja

#include "mk2ninja/make/eval/file_names.h"

#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/locale.h"

namespace mk2ninja {
namespace {

/// Hands out the names in a list. Each is valid until the next call. A backslash keeps a blank
/// within a name, and `archive(one two)` gives `archive(one)` and `archive(two)`.
class NameSplitter {
 public:
  explicit NameSplitter(std::string_view text) : rest_(text) {}

  std::string_view next() {
    std::string_view word = next_word();
    if (archive_.empty()) {
      const std::size_t open = word.find('(');
      if (open == kNotFound || open == 0 || word.ends_with(')') || !group_ends_later()) return word;
      archive_ = word.substr(0, open + 1);
      word.remove_prefix(open + 1);
      if (word.empty()) word = next_word();
    }
    const bool last = word.empty() || word.ends_with(')');
    if (word.size() <= (last ? 1U : 0U)) {
      archive_.clear();
      return next();
    }
    member_ = concat(archive_, word, last ? "" : ")");
    if (last) archive_.clear();
    return member_;
  }

 private:
  bool group_ends_later() const {
    for (const std::string_view word : Words(rest_)) {
      if (word.ends_with(')')) return true;
    }
    return false;
  }

  std::string_view next_word() {
    std::string_view word = take_word(rest_);
    if (!word.ends_with('\\')) return word;
    unescaped_.clear();
    while (!rest_.empty() && is_blank(rest_[0])) {
      const std::size_t backslashes = backslashes_before(word, word.size());
      unescaped_ += word.substr(0, word.size() - backslashes + backslashes / 2);
      word = {};
      if (backslashes % 2 == 0) break;
      unescaped_ += rest_[0];
      rest_.remove_prefix(1);
      if (!rest_.empty() && !is_space(rest_[0])) word = take_word(rest_);
    }
    return unescaped_ += word;
  }

  std::string_view rest_;
  std::string unescaped_;
  std::string archive_;  // With its `(`, while inside `archive(one two)`.
  std::string member_;
};

/// The existing files, or members of existing archives, that `name` stands for.
Strings matches_of(Evaluator& evaluator, std::string_view name) {
  const auto member = as_archive_member(name);
  if (!member) return evaluator.observer.glob(name);
  Strings found;
  const std::string wanted(member->member);
  for (const std::string& archive : evaluator.observer.glob(member->archive)) {
    Strings members;
    if (has_wildcard(wanted)) {
      members = evaluator.observer.members_of(archive);
      std::erase_if(members, [&](const std::string& each) {
        return each.empty() || !matches_wildcard(wanted, each);
      });
      std::ranges::sort(members);
    }
    if (members.empty()) members.push_back(wanted);
    for (const std::string& each : members) found.push_back(concat(archive, "(", each, ")"));
  }
  return found;
}

template <typename Add>
void for_each_name(Evaluator& evaluator, std::string_view text, Wildcards wildcards,
                   const Add& add) {
  NameSplitter splitter(text);
  std::string with_home;
  for (std::string_view name; !(name = splitter.next()).empty();) {
    name = without_dot_slash(name);
    if (name[0] == '~') name = with_home = expand_tilde(evaluator, name);
    const Strings matches = wildcards == Wildcards::expand && has_wildcard(name)
                                ? matches_of(evaluator, name)
                                : Strings{};
    if (matches.empty()) add(name);
    for (const std::string& match : matches) add(match);
  }
}

}  // namespace

std::string expand_tilde(Evaluator& evaluator, std::string_view name) {
  if (!name.starts_with('~')) return std::string(name);
  const std::string user(name.substr(1, name.find('/') - 1));
  std::string home = user.empty() ? evaluator.value_of(Name("HOME")) : "";
  if (home.empty()) home = evaluator.observer.home_of(user).value_or("");
  return home.empty() ? std::string(name) : concat(home, name.substr(1 + user.size()));
}

std::vector<Name> parse_names(Evaluator& evaluator, std::string_view text, Wildcards wildcards) {
  std::vector<Name> names;
  for_each_name(evaluator, text, wildcards,
                [&](std::string_view name) { names.emplace_back(name); });
  return names;
}

std::vector<NamedPrerequisite> parse_prerequisites(Evaluator& evaluator, std::string_view text,
                                                   Wildcards wildcards) {
  std::vector<NamedPrerequisite> list;
  NamedPrerequisite next;
  const auto add = [&](std::string_view name) {
    if (name == ".WAIT") {
      next.waits = true;
      return;
    }
    if (is_own_file(name)) return;  // A list from `find` has these too.
    next.name = Name(name);
    list.push_back(next);
    next.waits = false;
  };
  if (!contains(text, '|')) {
    for_each_name(evaluator, text, wildcards, add);
    return list;
  }
  static constexpr ByteSet kBar("|");
  std::string unquoted(text);
  const std::size_t bar = find_unquoted(unquoted, kBar);
  for_each_name(evaluator, std::string_view(unquoted).substr(0, bar), wildcards, add);
  next.order_only = true;
  if (bar != kNotFound) {
    for_each_name(evaluator, std::string_view(unquoted).substr(bar + 1), wildcards, add);
  }
  return list;
}

Strings existing_files(Evaluator& evaluator, std::string_view text) {
  Strings found;
  NameSplitter splitter(text);
  for (std::string_view name; !(name = splitter.next()).empty();) {
    Strings matches = matches_of(evaluator, expand_tilde(evaluator, name));
    std::move(matches.begin(), matches.end(), std::back_inserter(found));
  }
  return found;
}

Strings split_search_path(std::string_view text) {
  Strings directories;
  const std::string spaced = replace_all(text, ":", " ");
  for (std::string_view directory : Words(spaced)) {
    if (directory.size() > 1 && directory.ends_with('/')) directory.remove_suffix(1);
    if (directory != ".") directories.emplace_back(directory);
  }
  return directories;
}

void apply_vpath_directive(Database& database, std::string_view text) {
  const std::string_view word = take_word(text);
  if (word.empty()) return database.search_paths.clear();
  Pattern pattern(word);
  if (trim(text).empty()) {
    std::erase_if(database.search_paths,
                  [&](const SearchPath& path) { return path.pattern == pattern; });
  } else {
    database.search_paths.push_back({std::move(pattern), split_search_path(text)});
  }
}

}  // namespace mk2ninja

// compile_commands.json, which several processes may add to at once.
//
// Clang refuses fields that it does not know. So the entries are kept in the state folder, each
// with where it came from and how sure it is, and the JSON file is written from there.
#pragma once

#include <map>
#include <set>
#include <string>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/graph/compile_command.h"

namespace mk2ninja {

enum class Certainty : char {
  partial = '0',   ///< It lacks what only running the recipe can tell.
  foreseen = '1',  ///< A shell has resolved its words, ahead of the build.
  exact = '2',
};

/// Names a recipe line.
Hash origin_of(std::string_view make_directory, std::string_view line);

class CompileDatabase {
 public:
  /// A translation lists all of its targets, so it replaces all that an earlier one has listed.
  enum class Author : char { build = 'b', translation = 't' };
  CompileDatabase() = default;
  explicit CompileDatabase(Author author) : author_(author) {}

  void add(std::string_view directory, const CompileCommand& compile,
           Certainty certainty = Certainty::exact, Hash origin = 0);
  /// Editors take the first entry for a source. Those added so far come after any other.
  void set_aside();
  /// The entries that an earlier process made of this line still hold.
  void keep(Hash origin) { kept_.insert(to_hex(origin)); }
  /// That of the best entry that an earlier process made of this line.
  std::optional<Certainty> stored_certainty(const std::string& state_folder, Hash origin);
  bool empty() const { return entries_.empty() && kept_.empty(); }

  /// Puts our entries into `file`, in place of those for the same outputs, except that a partial
  /// one does not replace an exact one. Of the other entries there, those stay that `pruned` does
  /// not cover or whose source has not been removed; without `pruned`, only the kept ones.
  void merge_into(const std::string& file, const std::string& state_folder,
                  std::optional<std::string_view> pruned) const;
  /// Like a merge that prunes nothing, but quick if `file` already says the same.
  void confirm_in(const std::string& file, const std::string& state_folder) const;

 private:
  struct Entry {
    Certainty certainty = Certainty::exact;
    Author author = Author::build;
    bool is_aside = false;
    bool had_source = false;  ///< Otherwise the build has yet to make it.
    std::string origin;
    std::string json;

    std::string record() const;
    bool outranks(const Entry& newer) const;
  };
  /// Each under the part of its JSON that names the file, the directory and the output.
  using Entries = std::map<std::string, Entry>;

  static Entries load(const std::string& state_folder);
  static void drop_disproved_guesses(Entries& entries);
  static std::string render(const Entries& entries);
  void set_superseded_aside(Entries& old) const;
  Entries merged_with(Entries old, std::optional<std::string_view> pruned) const;

  Author author_ = Author::build;
  Entries entries_;
  std::set<std::string> kept_;
  std::optional<std::map<std::string, Certainty>> stored_;
};

}  // namespace mk2ninja

// compile_commands.json, which several processes may add to at once. Each collects its entries
// here, merges them with those of the CompileStore, and writes the JSON file from the result.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/compdb/compile_store.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Names a recipe line.
Hash origin_of(std::string_view make_directory, std::string_view line);

class CompileDatabase {
 public:
  using Author = CompileEntry::Author;
  CompileDatabase() = default;
  explicit CompileDatabase(Author author) : author_(author) {}

  void add(std::string_view directory, const CompileCommand& compile,
           Certainty certainty = Certainty::exact, Hash origin = 0);
  /// Editors take the first entry for a source. Those added so far come after any other.
  void set_aside();
  /// Says that the entries which an earlier process made of this line still hold.
  void keep(Hash origin) { kept_.insert(to_hex(origin)); }
  /// How sure the best entry is that an earlier process made of this line.
  std::optional<Certainty> stored_certainty(const std::string& state_folder, Hash origin);
  bool empty() const { return entries_.empty() && kept_.empty(); }

  /// Puts our entries into `file`, in place of those for the same outputs, except that a partial
  /// one does not replace an exact one. The other entries stay, unless their source has been
  /// removed and its path starts with `pruned`. Without `pruned`, only the kept ones stay.
  void merge_into(const std::string& file, const std::string& state_folder,
                  std::optional<std::string_view> pruned) const;
  /// Like a merge that prunes nothing, but quick if `file` already says the same.
  void confirm_in(const std::string& file, const std::string& state_folder) const;

 private:
  void set_superseded_aside(CompileEntries& old) const;
  CompileEntries merged_with(CompileEntries old, std::optional<std::string_view> pruned) const;
  bool is_confirmed_by(const std::string& file, const CompileStore& store) const;

  Author author_ = Author::build;
  CompileEntries entries_;
  std::set<std::string> kept_;
  /// The best certainty for each origin in the store, once that has been read.
  std::optional<std::map<std::string, Certainty>> stored_;
};

// The saved values of the environment, which make a compile database private if they show in it.
// They are kept in the state folder, for the sub-makes and compiles that add to the database.

/// An earlier value stays for as long as it shows in `database`.
void store_private_values(const EnvironmentChanges& saved, const std::string& database,
                          const std::string& state_folder);

}  // namespace mk2ninja

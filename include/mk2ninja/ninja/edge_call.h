// The calls that a manifest makes to the executor:
//
//     mk2ninja --edge MANIFEST SETTINGS KIND ARGUMENT...
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/exec/job.h"
#include "mk2ninja/history/edge_rule.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

inline constexpr std::string_view kEdgeOption = "--edge";

/// The translation that a call belongs to.
struct EdgeOrigin {
  std::string manifest;
  std::string settings_id;

  /// The start of every call, as a shell reads it.
  std::string format() const;
};

struct EdgeCall {
  enum class Kind : std::uint8_t {
    check,    ///< Before all other edges. The arguments are those of the translation.
    job,      ///< One recipe, by its key.
    make,     ///< The same for a recipe that runs make, or asks how many jobs there are.
    goal,     ///< These goals as a whole, or the default ones.
    asked,    ///< Those of Ninja's goals that share one edge.
    search,   ///< A target that had no rule, and then those that it inherits variables from.
    call,     ///< These words as one call of make, which reads the makefiles anew.
    retired,  ///< Only the first release's manifests have this.
  };
  Kind kind = Kind::check;
  Strings arguments;

  /// What follows the origin, as a shell reads it.
  std::string format() const;
  /// Takes the words from `--edge` on. Throws if they are not such a call.
  static std::pair<EdgeOrigin, EdgeCall> parse(const Strings& words);
};

// A native edge whose commands need more care than a shell can give them:
//
//     mk2ninja --recipe MANIFEST run TARGET
//     mk2ninja --recipe MANIFEST compile DEPFILE_COPY cc -c a.c
//     mk2ninja --recipe MANIFEST failed STATUS cc -c a.c
//
// Ninja prints the command of an edge that fails, so the details of a recipe are in a table beside
// the manifest. The runner reads one row of that, and no makefile.

inline constexpr std::string_view kRecipeOption = "--recipe";

struct RecipeCall {
  enum class Form : std::uint8_t { run, compile, failed };

  /// From `$(info)` or `$(warning)`, with its newline.
  struct Message {
    std::string text;
    bool is_warning = false;
    bool operator==(const Message&) const = default;
  };

  std::string name;
  /// The files that make deletes if the recipe has changed them and is cut short.
  Strings targets;
  bool deletes_on_error = false;
  /// The depfile that the recipe writes, and where Ninja expects a copy.
  std::string depfile;
  std::string depfile_copy;
  bool is_skippable = false;  ///< It is under the default goals, where its steps may be skipped.
  bool is_forced = false;     ///< It runs in every build.
  /// The goal that stands for a call without one. Empty if the translation named its goals.
  std::string default_goal;
  std::vector<Message> messages;
  std::vector<JobCommand> steps;  ///< Only their arguments, `may_fail` and places are stored.
  /// Set if its one step has run already, without us, and has ended with this status.
  int failed_with = 0;

  /// The start of a call, such as `mk2ninja --recipe build.ninja run`, as a shell reads it.
  static std::string start_of(Form form, const Layout& layout);
  /// Takes the words after the manifest's name. Throws if they are not such a call.
  static RecipeCall find(const Layout& layout, const Strings& words);
  /// The whole call as bytes, for the key of a record.
  std::string encoded() const;
  bool operator==(const RecipeCall&) const = default;
};

class RecipeTable {
 public:
  void add(const RecipeCall& call);
  void add(Name target, const EdgeRule& rule);
  std::string finish();
  /// Throws Damaged if there is no such row.
  static RecipeCall find(std::string_view bytes, std::string_view name);
  /// It opens the table when it is first called. If that is damaged, there are no rules.
  static FindEdgeRule rules_in(const std::string& path);

 private:
  RecordWriter writer_;
  Encoder encoder_;
};

}  // namespace mk2ninja

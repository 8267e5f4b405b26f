#pragma once

#include <deque>
#include <vector>

#include "mk2ninja/base/name.h"
#include "mk2ninja/make/eval/rules.h"
#include "mk2ninja/make/syntax/depfile.h"

namespace mk2ninja {

/// What the makefiles say about a name, apart from its rules.
struct Marks {
  bool mentioned : 1 = false;  ///< Anywhere in an explicit rule, or as a goal.
  bool target : 1 = false;
  bool stated : 1 = false;  ///< A target of a rule outside the depfiles.
  bool phony : 1 = false;
  bool precious : 1 = false;
  bool intermediate : 1 = false;
  bool secondary : 1 = false;
  bool not_intermediate : 1 = false;
  bool silent : 1 = false;
  bool ignores_errors : 1 = false;
  bool low_resolution : 1 = false;
  bool not_parallel : 1 = false;
};

/// Switches that special targets and directives set for the whole run.
struct Modes {
  bool posix = false;
  bool second_expansion = false;
  bool one_shell = false;
  bool export_all = false;
  bool delete_on_error = false;
  bool not_parallel = false;
  bool silent = false;
  bool ignore_errors = false;
  bool all_secondary = false;
  bool no_intermediates = false;
  bool suffixes_stated = false;
  bool makeflags_replaced = false;  ///< `override` or the command line has replaced it for good.
  bool read_goals = false;          ///< The makefiles looked at MAKECMDGOALS.
  bool read_restarts = false;       ///< They looked at MAKE_RESTARTS.
  bool listed_variables = false;    ///< They looked at .VARIABLES, and so at the whole environment.

  auto fields() {
    return std::tie(posix, second_expansion, one_shell, export_all, delete_on_error, not_parallel,
                    silent, ignore_errors, all_secondary, no_intermediates, suffixes_stated,
                    makeflags_replaced, read_goals, read_restarts, listed_variables);
  }
};

/// The result of reading the makefiles.
class Database {
 public:
  GlobalVariables variables;
  Modes modes;
  std::vector<PatternRule> pattern_rules;
  std::vector<PatternVariable> pattern_variables;
  std::vector<SearchPath> search_paths;
  std::vector<Name> suffixes;
  std::vector<Makefile> makefiles;
  std::vector<Depfile> depfiles;
  Strings flag_changes;  ///< Each value that the makefiles gave to MAKEFLAGS.
  Arena arena;

  Marks marks(Name name) const { return marks_.get(name); }
  /// Notes that the name occurs, and gives its marks for changing.
  Marks& mention(Name name);
  const std::vector<Name>& mentioned() const { return mentioned_; }

  Target* find_target(Name name) const { return index_.get(name); }
  Target& target(Name name);
  const std::deque<Target>& targets() const { return targets_; }

  const Recipe& add_recipe(Location location, std::string text);
  std::uint32_t next_order() { return ++order_; }
  Depfile make_depfile(Name path, std::uint32_t order, const DepfileWords& words);

  /// Once reading is over: merges the depfiles and applies the special targets.
  void finish();
  /// The mentioned names with their marks, without what `finish` adds.
  std::vector<std::pair<Name, Marks>> marks_as_read() const;
  /// The prerequisites of a special target. Nothing if it is no target.
  std::optional<std::vector<Name>> special(std::string_view name) const;

 private:
  void merge(const Depfile& depfile);
  void apply_special_targets();

  NameMap<Marks> marks_;
  NameMap<Target*> index_;
  std::vector<Name> mentioned_;
  std::deque<Target> targets_;
  std::deque<Recipe> recipes_;
  std::optional<std::vector<std::pair<Name, Marks>>> marks_before_finish_;
  std::uint32_t order_ = 0;
};

}  // namespace mk2ninja

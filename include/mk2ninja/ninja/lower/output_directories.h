// Tells where it changes nothing if Ninja makes a directory before any recipe does.
//
//     obj: ; mkdir obj            It may make obj, since the recipe does no more.
//     ext: ; cp -r upstream ext   It must not make ext, or the recipe would never run.
#pragma once

#include "mk2ninja/ninja/lower/roles.h"

namespace mk2ninja {

class OutputDirectories {
 public:
  OutputDirectories(const Survey& survey, const ForeseenRecipes& recipes, const Roles& roles,
                    const Observations& observations);

  /// The answer covers all directories that lead to it. The name must be free of `.` and `..`.
  bool may_be_made_early(std::string_view directory);

 private:
  struct Facts {
    bool holds_source = false;     ///< It has a source in it, and so is always there.
    bool is_made_plainly = false;  ///< Some recipe makes it, and does not mind if it is there.
    bool matters = false;          ///< Some recipe may act otherwise if it is there.
    bool may_be_made_by_script = false;
    std::optional<bool> answer;
  };
  void mark_with_parents(std::string_view directory, bool Facts::*fact);
  void note_recipe(const Node& node, const ForeseenRecipe& foreseen);
  bool is_observed(std::string_view directory) const;

  const Observations& observations_;
  NameMap<Facts> facts_;
};

}  // namespace mk2ninja

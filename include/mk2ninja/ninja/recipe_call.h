// A native edge whose commands need more care than a shell can give them:
//
//     mk2ninja --recipe MANIFEST --target out --do cp in out --try strip out
//
// All that the runner needs is in these words. It reads no makefile and no snapshot.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

inline constexpr std::string_view kRecipeOption = "--recipe";

struct RecipeCall {
  struct Step {
    Strings arguments;
    bool ignores_errors = false;
    bool operator==(const Step&) const = default;
  };

  /// The files that make deletes if the recipe has changed them and is cut short.
  Strings targets;
  bool deletes_on_error = false;
  /// The depfile that the recipe writes, and where Ninja expects a copy.
  std::string depfile;
  std::string depfile_copy;
  /// The recipe's target, if it is under the default goals, where its steps may be skipped.
  std::string skippable;
  bool is_forced = false;    ///< It runs in every build.
  std::string default_goal;  ///< See Lowering::default_goal.
  std::vector<Step> steps;

  /// The words after the manifest's name.
  Strings format() const;
  /// Throws if the words are no call.
  static RecipeCall parse(const Strings& words);
  bool operator==(const RecipeCall&) const = default;
};

}  // namespace mk2ninja

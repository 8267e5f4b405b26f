// Make's first phase: reading makefiles into the database.
#pragma once

#include <span>
#include <string_view>

#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

/// Reads text as `$(eval)` does: every line counts as the current one.
void read_text(Evaluator& evaluator, std::string_view text);

struct Inclusion {
  bool optional = false;  ///< It is no error if the file is missing and cannot be made.
  bool searches = false;  ///< The include directories are tried too.
  bool may_set_default_goal = true;
};

/// Reads each file. One that is missing is only noted, since a rule may yet make it.
void read_makefiles(Evaluator& evaluator, std::span<const Name> names, Inclusion inclusion);

/// Reads the content of a makefile, under its name.
void read_makefile_text(Evaluator& evaluator, Name name, std::string text,
                        bool may_set_default_goal);

/// Where `include` looks for a makefile: those directories of `-I` and of the system that exist.
Strings include_path(Evaluator& evaluator);

}  // namespace mk2ninja

// Lists of file names, as rules, includes and `$(wildcard)` write them.
#pragma once

#include <string_view>
#include <vector>

#include "mk2ninja/make/eval/database.h"
#include "mk2ninja/make/eval/evaluator.h"

namespace mk2ninja {

enum class Wildcards { expand, keep };

/// Splits expanded text into names: undoes escapes, drops a leading `./`, and expands `~`,
/// wildcards and `archive(one two)`.
std::vector<Name> parse_names(Evaluator& evaluator, std::string_view text,
                              Wildcards wildcards = Wildcards::expand);

/// The same for the right side of a rule, with its `|` and `.WAIT`.
std::vector<NamedPrerequisite> parse_prerequisites(Evaluator& evaluator, std::string_view text,
                                                   Wildcards wildcards = Wildcards::expand);

/// `$(wildcard)`.
Strings existing_files(Evaluator& evaluator, std::string_view text);

std::string expand_tilde(Evaluator& evaluator, std::string_view name);

/// The directories in a VPATH value or a `vpath` line.
Strings split_search_path(std::string_view text);

/// `text` is the expanded rest of the line.
void apply_vpath_directive(Database& database, std::string_view text);

}  // namespace mk2ninja

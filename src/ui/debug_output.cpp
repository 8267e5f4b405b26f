#include "mk2ninja/ui/debug_output.h"

namespace mk2ninja {

namespace {

struct Wording {
  std::string_view before_name;
  std::string_view after_name;
  bool is_verbose = false;
};

/// One row for each event, in their order.
constexpr Wording kWordings[] = {
    {"Considering target file '", "'.", true},   {" File '", "' does not exist."},
    {"No need to remake target '", "'.", true},  {"Must remake target '", "'."},
    {"Successfully remade target file '", "'."},
};

}  // namespace

void BuildTrace::print(Event event, const Node& node, std::size_t depth) const {
  const Wording& wording = kWordings[static_cast<std::size_t>(event)];
  if (wording.is_verbose && !topics_.verbose) return;
  const std::string indentation(depth > 0 ? 2 * (depth - 1) : 0, ' ');
  console_.print(concat(indentation, wording.before_name, node.name.text(), wording.after_name));
}

void BuildTrace::give_reason(const Node& node, bool is_missing) const {
  if (!topics_.why) return;
  std::string reasons;
  if (node.marks.phony) {
    reasons = "target is .PHONY";
  } else if (is_missing) {
    reasons = "target does not exist";
  } else {
    evaluator_.expand_variable(Name("?"), reasons);
  }
  console_.print(concat(node.recipe->location.str_or_builtin(), ": update target '",
                        node.name.text(),
                        "' due to: ", reasons.empty() ? "unknown reasons" : reasons));
}

}  // namespace mk2ninja

#include "conditionals.h"

#include "mk2ninja/base/words.h"

namespace mk2ninja {

namespace {

bool is_test(std::string_view keyword) {
  return keyword.starts_with("if") && is_one_of(keyword, {"ifeq", "ifneq", "ifdef", "ifndef"});
}

}  // namespace

bool Conditionals::handle(std::string_view keyword, std::string_view rest) {
  if (is_test(keyword)) {
    const State state =
        skipping() ? State::done : (holds(keyword, rest) ? State::taking : State::searching);
    open_.push_back({state});
  } else if (keyword == "else") {
    handle_else(rest);
  } else if (keyword == "endif") {
    if (!rest.empty()) warn_of_extra_text(keyword);
    if (open_.empty()) fail("extraneous 'endif'");
    open_.pop_back();
  } else {
    return false;
  }
  return true;
}

void Conditionals::handle_else(std::string_view rest) {
  if (open_.empty()) fail("extraneous 'else'");
  Block& block = open_.back();
  if (block.seen_else) fail("only one 'else' per conditional");
  block.state = block.state == State::searching ? State::taking : State::done;
  block.seen_else = rest.empty();
  if (rest.empty()) return;
  const std::string_view keyword = take_word(rest);
  if (!is_test(keyword)) return warn_of_extra_text("else");
  if (block.state == State::taking && !holds(keyword, trim_left(rest))) {
    block.state = State::searching;
  }
}

bool Conditionals::holds(std::string_view keyword, std::string_view rest) {
  if (keyword.ends_with("def")) {
    const std::string expanded = evaluator_.expand(rest);
    const std::string_view name = trim_right(expanded);
    if (first_word(name).size() != name.size()) fail("invalid syntax in conditional");
    const Variable* variable = evaluator_.find(Name(name));
    return (variable != nullptr && !variable->value.empty()) == (keyword == "ifdef");
  }
  const auto comparison = parse_comparison(rest);
  if (!comparison) fail("invalid syntax in conditional");
  const std::string left = evaluator_.expand(comparison->left);
  if (!comparison->extra.empty()) warn_of_extra_text(keyword);
  return (left == evaluator_.expand(comparison->right)) == (keyword == "ifeq");
}

void Conditionals::warn_of_extra_text(std::string_view keyword) {
  evaluator_.warn(evaluator_.context.line,
                  concat("extraneous text after '", keyword, "' directive"));
}

void Conditionals::fail(const std::string& message) const {
  throw Error(evaluator_.context.line, message);
}

}  // namespace mk2ninja

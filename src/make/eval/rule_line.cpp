#include "rule_line.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/words.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/eval/file_names.h"
#include "mk2ninja/make/syntax/lines.h"

namespace mk2ninja {

namespace {

constexpr ByteSet kSemicolon(";");
constexpr ByteSet kColon(":");

[[noreturn]] void fail_without_colon(const Evaluator& evaluator, std::string_view line) {
  const Location location = evaluator.context.line;
  const std::string_view word = first_word(line);
  const std::string tab_hint =
      "a recipe line must start with a tab, and this one starts with spaces";
  if (evaluator.recipe_prefix == '\t' && line.starts_with("        ")) {
    throw Error(location, "missing separator (did you mean TAB instead of 8 spaces?)", tab_hint);
  }
  if (word.starts_with("ifeq(") || word.starts_with("ifneq(")) {
    throw Error(location, "missing separator (ifeq/ifneq must be followed by whitespace)");
  }
  if (is_one_of(word, {".if", ".ifdef", ".ifndef", ".ifmake", ".include", ".for", ".else", ".elif",
                       ".endif", ".undef"})) {
    throw Error(location, "missing separator",
                concat("'", word, "' is BSD make syntax; this makefile needs bmake"));
  }
  throw Error(location, "missing separator", line.starts_with(' ') ? tab_hint : "");
}

std::size_t find_unescaped_colon(std::string_view text) {
  std::size_t colon = text.find(':');
  while (colon != kNotFound && backslashes_before(text, colon) % 2 == 1) {
    colon = text.find(':', colon + 1);
  }
  return colon;
}

/// Make expands a rule line only as far as it must, since what follows the colon may be a variable
/// assignment, and what follows a semicolon is a recipe.
class RuleLine {
 public:
  RuleLine(Evaluator& evaluator, std::string_view raw)
      : evaluator_(evaluator), raw_(raw), head_(raw) {
    static constexpr ByteSet kHeadEnds(";#$");
    if (const std::size_t end = find_unquoted(head_, kHeadEnds); end != kNotFound) {
      if (head_[end] == ';') recipe_ = head_.substr(end + 1);
      head_.resize(end);
    }
    unexpanded_ = join_continuations(head_, evaluator.database.modes.posix, joined_);
    if (recipe_ && trim(unexpanded_).empty()) fail("missing rule before recipe");
  }

  std::optional<OpenRule> read() {
    const std::size_t colon = expand_up_to_colon();
    if (colon == kNotFound) {
      if (trim(expanded_).empty()) return std::nullopt;
      fail_without_colon(evaluator_, raw_);
    }
    OpenRule rule{.location = evaluator_.context.line,
                  .grouped = colon > 0 && expanded_[colon - 1] == '&'};
    rule.targets = parse_names(
        evaluator_, std::string_view(expanded_).substr(0, rule.grouped ? colon - 1 : colon));
    if (rule.targets.empty()) return rule;
    rule.double_colon = std::string_view(expanded_).substr(colon).starts_with("::");
    expanded_.erase(0, colon + (rule.double_colon ? 2 : 1));
    if (read_target_variable(rule.targets)) return std::nullopt;
    read_prerequisites(rule);
    if (recipe_) rule.add_recipe_line(*recipe_, rule.location, evaluator_.recipe_prefix);
    return rule;
  }

 private:
  std::size_t expand_up_to_colon() {
    for (std::string_view word; !(word = take_rule_word(unexpanded_)).empty();) {
      const std::size_t start = expanded_.size();
      evaluator_.expand(word, expanded_);
      if (!recipe_ && split_off_recipe(start)) {
        evaluator_.expand(std::exchange(unexpanded_, {}), *recipe_);
      }
      if (const std::size_t colon = find_unquoted(expanded_, kColon, start); colon != kNotFound) {
        return colon;
      }
      expanded_ += ' ';
    }
    return kNotFound;
  }

  bool split_off_recipe(std::size_t from) {
    const std::size_t semicolon = find_unquoted(expanded_, kSemicolon, from);
    if (semicolon == kNotFound) return false;
    recipe_ = expanded_.substr(semicolon + 1);
    expanded_.resize(semicolon);
    return true;
  }

  bool read_target_variable(const std::vector<Name>& targets) {
    if (!contains(expanded_, '=') && !contains(unexpanded_, '=')) return false;
    std::string text = concat(expanded_, unexpanded_);
    if (!parse_definition(text, true)) return false;
    if (recipe_) {
      text += concat(";", join_continuations(*recipe_, evaluator_.database.modes.posix, head_));
    }
    const Definition definition = parse_definition(text, true).value_or(Definition{});
    const Origin origin =
        definition.modifiers.is_override ? Origin::override_directive : Origin::file;
    for (const Name target : targets) {
      Pattern pattern(target.text());
      VariableSet* set = pattern.has_percent()
                             ? nullptr
                             : &evaluator_.database.target(Name(pattern.prefix())).variables;
      const Scope scope{set};
      const ScopedValue in_scope(evaluator_.context.scope,
                                 set != nullptr ? &scope : evaluator_.context.scope);
      const Setting setting{variable_name(evaluator_, definition.assignment.name),
                            definition.assignment.op,
                            definition.assignment.value,
                            origin,
                            definition.modifiers,
                            evaluator_.context.line};
      if (set != nullptr) {
        assign_in(evaluator_, *set, setting);
      } else {
        add_pattern_variable(evaluator_, std::move(pattern), setting);
      }
    }
    return true;
  }

  void read_prerequisites(OpenRule& rule) {
    static constexpr ByteSet kEquals("=");
    std::string rest(unexpanded_);
    find_unquoted(rest, kEquals);
    evaluator_.expand(rest, expanded_);
    if (!recipe_) split_off_recipe(0);
    if (const std::size_t colon = find_unescaped_colon(expanded_); colon != kNotFound) {
      const std::vector<Name> patterns =
          parse_names(evaluator_, std::string_view(expanded_).substr(0, colon), Wildcards::keep);
      if (patterns.empty()) fail("missing target pattern");
      if (patterns.size() > 1) fail("multiple target patterns");
      rule.static_pattern = Pattern(patterns.front().text());
      if (!rule.static_pattern->has_percent()) fail("target pattern contains no '%'");
      expanded_.erase(0, colon + 1);
    }
    for (std::size_t at = 0; (at = find_unquoted(expanded_, kColon, at)) != kNotFound;) ++at;
    rule.prerequisites = std::move(expanded_);
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw Error(evaluator_.context.line, message);
  }

  Evaluator& evaluator_;
  std::string_view raw_;
  std::string head_;
  std::string joined_;
  std::string_view unexpanded_;
  std::string expanded_;
  std::optional<std::string> recipe_;
};

bool names_a_suffix_rule(const Database& database, std::string_view name) {
  return std::any_of(database.suffixes.begin(), database.suffixes.end(), [&](Name first) {
    return name.starts_with(first.text()) &&
           (name == first.text() ||
            has(database.suffixes, Name::find(name.substr(first.text().size()))));
  });
}

}  // namespace

void OpenRule::add_recipe_line(std::string_view line, Location where, char prefix) {
  if (recipe.empty()) recipe_location = where;
  // A continuation line may start with the prefix too, which is no part of the command.
  recipe +=
      contains(line, '\n') ? replace_all(line, std::string{'\n', prefix}, "\n") : std::string(line);
  recipe += '\n';
}

std::optional<OpenRule> read_rule_line(Evaluator& evaluator, std::string_view line) {
  return RuleLine(evaluator, line).read();
}

void offer_default_goal(Evaluator& evaluator, const OpenRule& rule) {
  const Variable* goal = evaluator.database.variables.find(evaluator.names.default_goal);
  if (goal != nullptr && !goal->value.empty()) return;
  for (const Name target : rule.targets) {
    const std::string_view name = target.text();
    if (contains(name, '%')) return;
    if ((name.starts_with('.') && !contains(name, '/')) ||
        names_a_suffix_rule(evaluator.database, name)) {
      continue;
    }
    define_global(evaluator, evaluator.names.default_goal, target.str(), Origin::file,
                  Flavor::simple);
    return;
  }
}

}  // namespace mk2ninja

#include "rule_line.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/eval/file_names.h"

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
  return std::ranges::any_of(database.suffixes, [&](Name first) {
    return name.starts_with(first.text()) &&
           (name == first.text() ||
            has(database.suffixes, Name::find(name.substr(first.text().size()))));
  });
}

// Enters a finished rule in the database.

bool is_pattern(Name name) {
  return contains(name.text(), '%') && Pattern(name.text()).has_percent();
}

class Recorder {
 public:
  Recorder(Evaluator& evaluator, OpenRule& rule)
      : evaluator_(evaluator), database_(evaluator.database), rule_(rule) {
    if (evaluator.context.rules_closed) fail("prerequisites cannot be defined in recipes");
    if (!rule.recipe.empty()) {
      recipe_ = &database_.add_recipe(rule.recipe_location, std::move(rule.recipe));
    }
    if (recipe_ == nullptr && rule.grouped) fail("grouped targets must provide a recipe");
    deferred_ = database_.modes.second_expansion && contains(rule.prerequisites, '$');
    if (!deferred_) prerequisites_ = parse_prerequisites(evaluator, rule.prerequisites);
  }

  void record() {
    if (is_pattern(rule_.targets.front())) return record_pattern_rule();
    for (Name& target : rule_.targets) {
      if (is_pattern(target)) {
        evaluator_.warn(rule_.location, "*** mixed implicit and normal rules: deprecated syntax");
      } else if (contains(target.text(), '%')) {
        target = Name(Pattern(target.text()).prefix());
      }
    }
    if (rule_.grouped) group_ = database_.arena.copy(rule_.targets);
    const Clause* shared = rule_.static_pattern ? nullptr : &make_clause(prerequisites_, {});
    for (const Name target : rule_.targets) {
      add(target, shared != nullptr ? *shared : static_clause(target, *rule_.static_pattern));
      notice_special_target(target);
    }
  }

 private:
  void record_pattern_rule() {
    if (rule_.static_pattern) fail("mixed implicit and static pattern rules");
    PatternRule rule{.prerequisites = std::move(prerequisites_),
                     .deferred = deferred_ ? std::string(trim(rule_.prerequisites)) : "",
                     .recipe = recipe_,
                     .location = rule_.location,
                     .terminal = rule_.double_colon};
    for (const Name target : rule_.targets) {
      if (!rule.targets.emplace_back(target.text()).has_percent()) {
        fail("mixed implicit and normal rules");
      }
    }
    database_.pattern_rules.push_back(std::move(rule));
  }

  Clause& make_clause(const std::vector<NamedPrerequisite>& prerequisites, Name stem) {
    for (const NamedPrerequisite& prerequisite : prerequisites) {
      database_.mention(prerequisite.name);
    }
    if (deferred_ && deferred_text_.empty()) {
      deferred_text_ = database_.arena.copy(rule_.prerequisites);
    }
    return database_.arena.make(Clause{database_.arena.copy(prerequisites),
                                       deferred_text_,
                                       stem,
                                       {},
                                       rule_.location,
                                       database_.next_order(),
                                       recipe_ != nullptr,
                                       rule_.static_pattern.has_value()});
  }

  const Clause& static_clause(Name target, const Pattern& pattern) {
    if (!pattern.matches(target.text())) {
      evaluator_.warn(rule_.location,
                      concat("target '", target.text(), "' doesn't match the target pattern"));
      Clause& clause = make_clause({}, target);
      clause.deferred = {};
      return clause;
    }
    const std::string_view stem = pattern.stem_of(target.text());
    std::vector<NamedPrerequisite> list = prerequisites_;
    for (NamedPrerequisite& each : list) {
      if (contains(each.name.text(), '%')) {
        each.name = Name(Pattern(each.name.text()).with_stem(stem));
      }
    }
    std::erase_if(list, [](const NamedPrerequisite& each) { return !each.name; });
    return make_clause(list, Name(stem));
  }

  void add(Name name, const Clause& clause) {
    Target& target = database_.target(name);
    if (!target.rules.empty() && target.double_colon != rule_.double_colon) {
      fail(concat("target file '", name.text(), "' has both : and :: entries"));
    }
    Marks& marks = database_.mention(name);
    marks.target = marks.stated = true;
    target.double_colon = rule_.double_colon;
    if (target.rules.empty() || target.double_colon) target.rules.emplace_back();
    Rule& rule = target.rules.back();
    if (recipe_ != nullptr) {
      warn_of_second_recipe(name, rule);
      rule.recipe = recipe_;
    }
    if (rule_.grouped) {
      if (!rule.group.empty()) {
        evaluator_.warn(
            recipe_->location,
            concat("warning: overriding group membership for target '", name.text(), "'"));
      }
      rule.group = group_;
    }
    if (clause.stem) rule.stem = clause.stem;
    rule.clauses.push_back(&clause);
  }

  void warn_of_second_recipe(Name name, const Rule& rule) {
    if (rule.recipe == recipe_) {
      evaluator_.warn(rule_.location,
                      concat("target '", name.text(), "' given more than once in the same rule"));
    } else if (rule.recipe != nullptr) {
      evaluator_.warn(recipe_->location,
                      concat("warning: overriding recipe for target '", name.text(), "'"));
      evaluator_.warn(rule.recipe->location,
                      concat("warning: ignoring old recipe for target '", name.text(), "'"));
    }
  }

  /// Handles the special targets that cannot wait until reading ends: they change how the following
  /// lines are read, or their order matters.
  void notice_special_target(Name target) {
    const std::string_view name = target.text();
    if (!name.starts_with('.')) return;
    Modes& modes = database_.modes;
    modes.second_expansion |= name == ".SECONDEXPANSION";
    modes.one_shell |= name == ".ONESHELL";
    if (name == ".SUFFIXES") {
      modes.suffixes_stated = true;
      if (prerequisites_.empty()) database_.suffixes.clear();
      for (const NamedPrerequisite& suffix : prerequisites_) {
        database_.suffixes.push_back(suffix.name);
      }
    } else if (name == ".DEFAULT" && recipe_ == nullptr && prerequisites_.empty()) {
      database_.target(target).rules.back().recipe = nullptr;
    } else if (name == ".WAIT") {
      if (!prerequisites_.empty()) {
        evaluator_.warn(rule_.location, ".WAIT should not have prerequisites");
      }
      if (recipe_ != nullptr) evaluator_.warn(rule_.location, ".WAIT should not have commands");
    }
  }

  [[noreturn]] void fail(const std::string& message) const { throw Error(rule_.location, message); }

  Evaluator& evaluator_;
  Database& database_;
  OpenRule& rule_;
  const Recipe* recipe_ = nullptr;
  bool deferred_ = false;
  std::string_view deferred_text_;
  std::vector<NamedPrerequisite> prerequisites_;
  std::span<const Name> group_;
};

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

void record_rule(Evaluator& evaluator, OpenRule rule) {
  if (!rule.targets.empty()) Recorder(evaluator, rule).record();
}

}  // namespace mk2ninja

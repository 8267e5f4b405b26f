// Enters a finished rule in the database.
#include "mk2ninja/make/eval/file_names.h"
#include "rule_line.h"

namespace mk2ninja {

namespace {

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

  Clause& make_clause(const std::vector<Prerequisite>& prerequisites, Name stem) {
    for (const Prerequisite& prerequisite : prerequisites) database_.mention(prerequisite.name);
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
    std::vector<Prerequisite> list = prerequisites_;
    for (Prerequisite& each : list) {
      if (contains(each.name.text(), '%')) {
        each.name = Name(Pattern(each.name.text()).with_stem(stem));
      }
    }
    std::erase_if(list, [](const Prerequisite& each) { return !each.name; });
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
      for (const Prerequisite& suffix : prerequisites_) database_.suffixes.push_back(suffix.name);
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
  std::vector<Prerequisite> prerequisites_;
  std::span<const Name> group_;
};

}  // namespace

void record_rule(Evaluator& evaluator, OpenRule rule) {
  if (!rule.targets.empty()) Recorder(evaluator, rule).record();
}

}  // namespace mk2ninja

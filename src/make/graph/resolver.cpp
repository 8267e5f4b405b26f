#include "mk2ninja/make/graph/resolver.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/eval/file_names.h"

namespace mk2ninja {

void ImpliedOrder::add_waits(Node& node) {
  Work under_way;
  bool after_phony = false;
  for (Prerequisite& prerequisite : node.prerequisites) {
    Work work = work_of(prerequisite.node->name, node.name);
    // A header must be looked at as late as its object would be.
    work.compiles |= prerequisite.depfile && !work.other_recipes;
    const bool is_phony = prerequisite.node->marks.phony;
    prerequisite.waits |= &prerequisite != &node.prerequisites.front() &&
                          (is_phony || after_phony || (work.compiles && under_way.other_recipes) ||
                           (work.other_recipes && under_way.compiles));
    if (prerequisite.waits) under_way = {};
    under_way.compiles |= work.compiles;
    under_way.other_recipes |= work.other_recipes;
    after_phony = is_phony;
  }
}

// A recipe runs for the first target that needs it, so only that one has to be waited for.
// Otherwise all objects that share a generated header would be compiled one by one.
ImpliedOrder::Work ImpliedOrder::work_of(Name name, Name parent) {
  LargeStack::check_room();
  if (!known_.get(name).first_parent && depth_ < kMaxPrerequisiteDepth) {
    const ScopedValue depth(depth_, depth_ + 1);
    known_[name].first_parent = parent;
    const Work work = explore(name);
    known_[name].work = work;
  }
  const Known known = known_.get(name);
  return {known.work.compiles, known.work.other_recipes && known.first_parent == parent};
}

ImpliedOrder::Work ImpliedOrder::explore(Name name) {
  Work work{.compiles = guess::is_object_file(name.text())};
  if (const Target* target = database_.find_target(name)) {
    for (const Rule& rule : target->rules) {
      for (const Clause* clause : rule.clauses) {
        work.compiles |= static_cast<bool>(clause->depfile);
        for (const NamedPrerequisite& prerequisite : clause->prerequisites) {
          const Work below = work_of(prerequisite.name, name);
          work.compiles |= below.compiles;
          work.other_recipes |= below.other_recipes;
        }
      }
    }
  }
  // A generated source belongs to its object.
  work.other_recipes |=
      !work.compiles && !guess::is_source_file(name.text()) && may_have_recipe(name);
  return work;
}

bool ImpliedOrder::may_have_recipe(Name name) const {
  const Target* target = database_.find_target(name);
  if (target != nullptr && target->recipe() != nullptr) return true;
  for (const PatternRule& rule : database_.pattern_rules) {
    for (const Pattern& pattern : rule.targets) {
      if (rule.recipe != nullptr && !pattern.matches_anything() && pattern.matches(name.text())) {
        return true;
      }
    }
  }
  return false;
}

FileFinder& Resolver::finder() { return finder_ ? *finder_ : finder_.emplace(evaluator_, graph_); }

ImplicitSearch& Resolver::implicit() {
  return implicit_ ? *implicit_ : implicit_.emplace(evaluator_, graph_, scopes_, finder());
}

Node& Resolver::first_reach(Node& node, Node* parent) {
  if (!node.is_located()) locate(node);
  if (node.same_as != nullptr) return reach(*node.same_as, parent);
  if (node.is_resolved()) return node;
  node.parent = parent;
  node.advance_to(Node::Stage::resolved);
  resolve(node);
  return node;
}

std::optional<FileFinder::Found> Resolver::find_elsewhere(const Node& node) {
  const std::string_view name = node.name.text();
  const bool is_library = node.is_library_search();
  if (node.marks.phony || (finder().paths().empty() && !is_library)) return std::nullopt;
  // The search comes first, so that a target which is nowhere else is not observed to come and go.
  const auto member = as_archive_member(name);
  const std::string_view file = member ? member->archive : name;
  auto found = finder().search(file);
  if (!found && is_library) found = finder().search_library(name);
  if (!found || finder().exists(file)) return std::nullopt;
  if (member) found->path = Name(concat(found->path.text(), "(", member->member, ")"));
  return found;
}

void Resolver::locate(Node& node) {
  node.advance_to(Node::Stage::located);
  const auto found = find_elsewhere(node);
  if (!found) return;
  node.path = found->path;
  const Name other(without_dot_slash(node.path.text()));
  if (other != node.name && (found->stays || graph_.marks(other).stated)) {
    merge_into(node, graph_.node(other));
  }
}

void Resolver::look_again_for_library(Node& node) {
  if (!node.is_library_search() || finder().exists(node.name.text())) return;
  const auto found = finder().search_library(node.name.text());
  // Make keeps the name unless it knows the file under its own.
  if (!found || !graph_.marks(found->path).mentioned) return;
  warn_of_two_recipes(node, node.recipe, found->path);
  node.path = found->path;
}

void Resolver::search_again(Node& node) {
  if (const auto found = find_elsewhere(node)) node.path = found->path;
  implicit().apply_to(node);
}

bool Resolver::searches_elsewhere_for(const Node& node) {
  const std::string_view name = node.name.text();
  const auto applies = [name](const SearchPath& path) { return path.pattern.matches(name); };
  const std::vector<SearchPath>& paths = finder().paths();
  return node.is_library_search() ||
         (!name.starts_with('/') && std::ranges::any_of(paths, applies));
}

const Recipe* Resolver::stated_recipe(Name name) const {
  const Target* target = evaluator_.database.find_target(name);
  return target != nullptr ? target->recipe() : nullptr;
}

void Resolver::warn_of_two_recipes(const Node& node, const Recipe* own, Name other) {
  if (own == nullptr || stated_recipe(other) == nullptr || own == stated_recipe(other)) return;
  const std::string_view from = node.name.text();
  const std::string_view to = other.text();
  evaluator_.warn(own->location, concat("Recipe was specified for file '", from, "' at ",
                                        own->location.str(), ","));
  evaluator_.warn(own->location,
                  concat("but '", from, "' is now considered the same file as '", to, "'."));
  evaluator_.warn(own->location, concat("Recipe for '", from,
                                        "' will be ignored in favor of the one for '", to, "'."));
}

void Resolver::merge_into(Node& node, Node& other) {
  node.same_as = &other;
  other.advance_to(Node::Stage::located);
  if (other.is_resolved()) return;
  warn_of_two_recipes(node, stated_recipe(node.name), other.name);
  add_explicit_rules(other);
  add_explicit_rules(node);
  if (other.recipe == nullptr) {
    other.recipe = node.recipe;
    other.stem = node.stem;
  }
  append(other.prerequisites, node.prerequisites);
  other.marks.target |= node.marks.target;
  other.marks.precious |= node.marks.precious;
}

void Resolver::resolve(Node& node) {
  add_explicit_rules(node);
  if (node.has_double_colon_rules()) return;
  const bool was_target = node.marks.target || node.parent == nullptr;
  if (node.recipe == nullptr && !node.marks.phony && !node.searched) implicit().apply_to(node);
  node.searched = true;
  if (node.recipe == nullptr && !node.marks.target) {
    node.recipe = stated_recipe(default_rule_);
    if (node.recipe != nullptr) node.kind = Node::Kind::by_default;
  }
  add_extra_prerequisites(node, was_target);
  for (std::size_t i = 1; i < node.prerequisites.size() && node.marks.not_parallel; ++i) {
    node.prerequisites[i].waits = true;
  }
  if (implied_order_) implied_order_->add_waits(node);
}

void Resolver::add_prerequisites_of_siblings(Node& node) {
  for (Node* sibling : node.siblings) {
    if (!sibling->is_stored()) add_explicit_rules(*sibling);
    for (const Prerequisite& prerequisite : sibling->prerequisites) {
      const auto same = [&prerequisite](const Prerequisite& own) {
        return own.node == prerequisite.node;
      };
      if (prerequisite.node == &node || has(node.siblings, prerequisite.node) ||
          std::ranges::any_of(node.prerequisites, same)) {
        continue;
      }
      node.prerequisites.push_back(
          {.node = prerequisite.node, .order_only = prerequisite.order_only, .hidden = true});
    }
  }
}

void Resolver::add_explicit_rules(Node& node) {
  const Target* target =
      node.rule == nullptr ? evaluator_.database.find_target(node.name) : nullptr;
  if (target == nullptr || target->rules.empty()) return;
  if (node.is_double_colon_rule()) return add_rule(node, target->rules[node.rule_number() - 1]);
  if (target->double_colon) return add_double_colon_rules(node, *target);
  add_rule(node, target->rules.front());
}

void Resolver::add_double_colon_rules(Node& node, const Target& target) {
  node.kind = Node::Kind::double_colon;
  node.rule = &target.rules.front();
  for (std::size_t i = 0; i < target.rules.size(); ++i) {
    Node& part = graph_.add_unlisted(node.name);
    part.rule_of = &node;
    part.path = node.path;
    part.advance_to(Node::Stage::located);
    part.marks.intermediate = false;

    node.prerequisites.push_back({.node = &part, .waits = true});
  }
}

Node& Resolver::node_for_recipe(Name name, const Recipe* recipe) {
  Node& node = graph_.node(name);
  const Target* target = evaluator_.database.find_target(name);
  if (target == nullptr || !target->double_colon) return node;
  add_explicit_rules(node);
  for (std::size_t i = 0; i < node.prerequisites.size(); ++i) {
    if (target->rules[i].recipe == recipe) return *node.prerequisites[i].node;
  }
  return node;
}

void Resolver::add_rule(Node& node, const Rule& rule) {
  node.rule = &rule;
  if (rule.recipe != nullptr) node.recipe = rule.recipe;
  if (rule.stem && !node.stem) node.stem = rule.stem;
  for (const Name name : rule.group) {
    if (name != node.name) node.siblings.push_back(&node_for_recipe(name, rule.recipe));
    node.kind = Node::Kind::grouped;
  }
  // The prerequisites of the rule with the recipe come first.
  std::vector<const Clause*> clauses;
  clauses.reserve(rule.clauses.size());
  for (const Clause* clause : rule.clauses) {
    clauses.insert(clause->has_recipe ? clauses.begin() : clauses.end(), clause);
  }

  const auto link_to = [this](const NamedPrerequisite& each, const Clause& clause) {
    return Prerequisite{&graph_.node(each.name), each.order_only, each.waits, false,
                        clause.depfile};
  };
  std::size_t position = node.prerequisites.size();
  std::size_t count = position + 1;
  for (const Clause* clause : clauses) count += clause->prerequisites.size();
  node.prerequisites.reserve(count);
  for (const Clause* clause : clauses) {
    for (const NamedPrerequisite& each : clause->prerequisites) {
      node.prerequisites.push_back(link_to(each, *clause));
    }
  }
  for (const Clause* clause : clauses) {
    position += clause->prerequisites.size();
    if (clause->deferred.empty()) continue;
    std::vector<Prerequisite> prerequisites;
    for (const NamedPrerequisite& each :
         expand_clause(evaluator_, scopes_.of(node), node, node.prerequisites, *clause)) {
      prerequisites.push_back(link_to(each, *clause));
      prerequisites.back().node->marks.mentioned = true;
    }
    node.prerequisites.insert(node.prerequisites.begin() + static_cast<std::ptrdiff_t>(position),
                              prerequisites.begin(), prerequisites.end());
    position += prerequisites.size();
  }
}

void Resolver::add_extra_prerequisites(Node& node, bool takes_global) {
  const Name name = evaluator_.names.extra_prerequisites;
  if (!global_extras_) global_extras_ = parse_names(evaluator_, evaluator_.value_of(name));
  const Target* target = evaluator_.database.find_target(node.name);
  const Variable* own = target != nullptr ? target->variables.find(name) : nullptr;
  if (own == nullptr && (global_extras_->empty() || !takes_global || !node.marks.target)) return;
  const std::vector<Name> extras =
      own != nullptr ? parse_names(evaluator_, evaluator_.expand(own->value)) : *global_extras_;
  if (has(extras, node.name)) return;
  for (const Name extra : extras) {
    node.prerequisites.push_back({.node = &graph_.node(extra), .hidden = true});
  }
}

}  // namespace mk2ninja

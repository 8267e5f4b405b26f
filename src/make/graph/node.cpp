#include "mk2ninja/make/graph/node.h"

#include <numeric>

#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

/// The number of insertions, deletions, replacements and swaps that turn one text into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min(
          {previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

Location rule_location(const Database& database, const Node& node) {
  Location line = node.recipe != nullptr ? node.recipe->location : Location{};
  if (node.rule != nullptr) {
    for (const Clause* clause : node.rule->clauses) {
      if (clause->has_recipe || (node.recipe == nullptr && !line)) line = clause->location;
    }
  }
  if (node.recipe == nullptr) return line;
  for (const PatternRule& pattern : database.pattern_rules) {
    if (pattern.recipe == node.recipe) line = pattern.location;
  }
  return line;
}

void check_depth(const Node& node, std::size_t depth) {
  LargeStack::check_room();
  if (depth <= kMaxPrerequisiteDepth) return;
  throw Error(concat("prerequisites nested more than ", std::to_string(kMaxPrerequisiteDepth),
                     " deep at '", node.name.text(), "'"));
}

std::size_t Node::rule_number() const {
  const std::vector<Prerequisite>& rules = rule_of->prerequisites;
  const auto is_this_rule = [this](const Prerequisite& prerequisite) {
    return prerequisite.node == this;
  };
  const auto found = std::ranges::find_if(rules, is_this_rule);
  return static_cast<std::size_t>(found - rules.begin()) + 1;
}

std::size_t Graph::count_names() const {
  const auto is_new = [this](const Node& node) { return !database_.marks(node.name).mentioned; };
  return database_.mentioned().size() +
         static_cast<std::size_t>(std::ranges::count_if(nodes_, is_new));
}

Node& Graph::add_unlisted(Name name) {
  Marks marks = database_.marks(name);
  if (database_.modes.all_secondary && marks.mentioned && !marks.not_intermediate) {
    marks.intermediate = true;
  }
  if (database_.modes.no_intermediates && !marks.intermediate) marks.not_intermediate = true;
  marks.secondary |= database_.modes.all_secondary;
  return nodes_.emplace_back(Node{
      .id = static_cast<std::uint32_t>(nodes_.size()), .name = name, .path = name, .marks = marks});
}

std::string suggest_target(const Database& database, Name name) {
  constexpr std::size_t kLongestCompared = 200;
  const std::string_view wanted = name.text();
  std::size_t best_distance = wanted.size() < 6 ? 2 : 3;
  Name best;
  for (const Name known : database.mentioned()) {
    const std::size_t size = known.text().size();
    if (!database.marks(known).stated || known == name || size > kLongestCompared ||
        std::max(size, wanted.size()) - std::min(size, wanted.size()) >= best_distance) {
      continue;
    }
    if (const std::size_t distance = edit_distance(wanted, known.text());
        distance < best_distance) {
      best_distance = distance;
      best = known;
    }
  }
  return best ? concat("did you mean '", best.text(), "'?") : "";
}

}  // namespace mk2ninja

#include "survey.h"

#include "mk2ninja/audit/order_gate.h"
#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

namespace {

/// Whether this is an object whose compile needs no other compile to be over. That is not true of
/// Fortran, where one compile reads the modules that another has written.
bool is_independent_object(const Node* node) {
  if (node == nullptr || !guess::is_object_file(node->name.text()) || node->prerequisites.empty() ||
      node->prerequisites.front().node == nullptr) {
    return false;
  }
  return guess::compiles_in_any_order(node->prerequisites.front().node->name.text());
}

/// Special targets such as .PHONY, and suffix rules, are nothing that a user could ask for.
bool is_special(const Database& database, Name name) {
  const std::string_view text = name.text();
  if (!text.starts_with('.') || contains(text, '/') || database.marks(name).phony) return false;
  const auto in_capitals = [](char c) { return (c >= 'A' && c <= 'Z') || c == '_'; };
  if (text.size() > 1 && std::all_of(text.begin() + 1, text.end(), in_capitals)) return true;
  return has(database.suffixes, name) || (has(database.suffixes, Name::find(suffix_of(text))) &&
                                          has(database.suffixes, Name::find(without_suffix(text))));
}

bool has_many_rare_recipes(const Survey& survey) {
  constexpr std::ptrdiff_t kMany = 1000;
  const auto rare = std::span(survey.order).subspan(survey.walks.front().end);
  const auto has_recipe = [](const Node* node) { return node->recipe != nullptr; };
  return std::ranges::count_if(rare, has_recipe) >= kMany;
}

using Standing = Visit::Standing;

class Surveyor {
 public:
  Surveyor(Session& session, const LearnedOrder& order)
      : session_(session),
        evaluator_(session.evaluator),
        resolver_(session.resolver),
        order_(order) {}

  Survey run() {
    resolver_.scopes().look_ahead();
    const std::vector<Name> goals = goals_of(evaluator_);
    if (goals.empty()) fail_without_goal(evaluator_);
    walk(goals);
    for (std::size_t i = 0; i < session_.database.mentioned().size(); ++i) {
      const Name name = session_.database.mentioned()[i];
      if (!session_.database.marks(name).stated || is_special(session_.database, name)) continue;
      if (survey_.visits[resolver_.graph().node(name)].phase == Visit::Phase::unvisited) {
        walk({name});
      }
    }
    survey_.has_many_rare_recipes = has_many_rare_recipes(survey_);
    return std::move(survey_);
  }

 private:
  /// A node whose prerequisites are being walked.
  struct Frame {
    Node* node;
    Frame* outer;
    std::size_t cursor = 0;
    /// A barrier over all that make would have begun before the cursor, and how far it reaches.
    std::optional<std::size_t> all_before;
    std::size_t covered = 0;
  };

  bool in_default_walk() const { return survey_.walks.size() == 1; }

  void walk(const std::vector<Name>& goals) {
    survey_.walks.push_back({.begin = survey_.order.size()});
    for (const Name name : goals) {
      Node& node = reach(resolver_.graph().node(name), nullptr);
      survey_.walks.back().goals.push_back(&node);
      if (survey_.visits[node].phase == Visit::Phase::unvisited) visit(node, 0, nullptr);
    }
    survey_.walks.back().end = survey_.order.size();
  }

  // A target that nobody has asked for must have no effect and block nothing.
  Node& reach(Node& node, Node* parent) {
    if (in_default_walk() || node.is_resolved()) return resolver_.reach(node, parent);
    Speculation speculation{.may_look = true};
    const ScopedValue speculating(evaluator_.context.speculation, &speculation);
    try {
      Node& reached = resolver_.reach(node, parent);
      if (!speculation.is_exact()) survey_.visits[reached].standing = Standing::unresolvable;
      return reached;
    } catch (const Error&) {
      survey_.visits[node].standing = Standing::unresolvable;
      return node;
    }
  }

  void visit(Node& node, std::size_t barrier, Frame* outer) {
    const ScopedValue depth(depth_, depth_ + 1);
    check_depth(node, depth_);
    Visit& state = survey_.visits[node];
    state.phase = Visit::Phase::on_stack;
    state.walk = static_cast<std::uint32_t>(survey_.walks.size() - 1);
    state.barrier = barrier;
    Builder& builder = session_.builder();
    if (builder.is_done(node) && builder.outcome_of(node) == Outcome::success) {
      state.standing = Standing::made_with_makefiles;
    } else if (state.is_unresolvable()) {
      state.has_work = true;
    } else {
      if (state.made_with == nullptr) claim_siblings(node);
      visit_prerequisites(node, barrier, outer);
      if (may_get_a_rule_later(node)) put_off_search(node, outer);
      state.is_side_effect = is_written_by_earlier_recipe(node);
      state.has_work |= node.recipe != nullptr || state.standing != Standing::resolved ||
                        state.made_with != nullptr || state.is_side_effect;
    }
    if (state.has_work && !order_.empty()) keys_with_work_.insert(LearnedOrder::key_of(node));
    state.phase = Visit::Phase::done;
    survey_.order.push_back(&node);
  }

  bool is_written_by_earlier_recipe(const Node& node) const {
    if (order_.empty() || node.marks.phony || node.is_double_colon_rule()) return false;
    bool is_written = false;
    const auto look = [&](Name first, const LearnedOrder::Pair& pair) {
      is_written |= pair.writes_file && keys_with_work_.contains(first);
      return false;
    };
    order_.walk(node.name, LearnedOrder::Direction::earlier, look);
    return is_written;
  }

  void claim_siblings(Node& node) {
    resolver_.add_prerequisites_of_siblings(node);
    for (Node* sibling : node.siblings) {
      Visit& state = survey_.visits[*sibling];
      if (state.phase == Visit::Phase::unvisited && state.made_with == nullptr) {
        state.made_with = &node;
      }
    }
  }

  void visit_prerequisites(Node& node, std::size_t barrier, Frame* outer) {
    Visit& state = survey_.visits[node];
    Frame frame{&node, outer};
    for (std::size_t fenced = 0; frame.cursor < node.prerequisites.size(); ++frame.cursor) {
      Prerequisite& prerequisite = node.prerequisites[frame.cursor];
      Node& needed = *(prerequisite.node = &reach(*prerequisite.node, &node));
      Visit& below = survey_.visits[needed];
      // The double-colon rules of a file are one edge, which keeps their order by itself.
      const bool is_one_edge = node.is_file_with_double_colon_rules();
      if (frame.cursor > 0 && !is_one_edge &&
          must_wait(node.prerequisites[frame.cursor - 1], prerequisite)) {
        prerequisite.waits = true;
        const std::size_t earlier = barrier;
        barrier = add_barrier(earlier, node, std::exchange(fenced, frame.cursor), frame.cursor);
        if (barrier != earlier) survey_.barriers[barrier].asked_by = &node;
      }
      const bool sibling_on_stack =
          below.made_with != nullptr && below.made_with != &node &&
          survey_.visits[*below.made_with].phase == Visit::Phase::on_stack;
      if (below.phase == Visit::Phase::on_stack || sibling_on_stack) {
        if (in_default_walk()) {
          evaluator_.warn({}, concat("Circular ", node.name.text(), " <- ", needed.name.text(),
                                     " dependency dropped."));
        }
        state.lost_a_prerequisite = true;
        prerequisite.node = nullptr;
        continue;
      }
      if (below.phase == Visit::Phase::unvisited) visit(needed, barrier, &frame);
      state.has_work |= below.has_work;
    }
    std::erase_if(node.prerequisites,
                  [](const Prerequisite& prerequisite) { return prerequisite.node == nullptr; });
  }

  bool must_wait(const Prerequisite& previous, const Prerequisite& prerequisite) const {
    if (prerequisite.waits) return true;
    // Objects can be compiled in any order, so for them a pool of one is enough.
    return session_.database.modes.not_parallel &&
           !(is_independent_object(previous.node) && is_independent_object(prerequisite.node));
  }

  /// A barrier over some prerequisites of a node; `earlier` itself if they have no work.
  std::size_t add_barrier(std::size_t earlier, const Node& node, std::size_t from, std::size_t to) {
    Barrier barrier{earlier};
    for (const Prerequisite& prerequisite :
         std::span(node.prerequisites).subspan(from, to - from)) {
      if (prerequisite.node != nullptr && survey_.visits[*prerequisite.node].has_work) {
        barrier.nodes.push_back(prerequisite.node);
      }
    }
    if (barrier.nodes.empty()) return earlier;
    survey_.barriers.push_back(std::move(barrier));
    return survey_.barriers.size() - 1;
  }

  std::size_t barrier_over_all_before(Frame* frame) {
    if (frame == nullptr) return 0;
    const std::size_t earlier =
        frame->all_before ? *frame->all_before : barrier_over_all_before(frame->outer);
    frame->all_before = add_barrier(earlier, *frame->node,
                                    std::exchange(frame->covered, frame->cursor), frame->cursor);
    return frame->all_before.value_or(0);
  }

  bool may_get_a_rule_later(const Node& node) {
    if (!lacks_implicit_rule(node) || survey_.visits[node].made_with != nullptr) return false;
    if (node.marks.target && !(node.marks.stated && guess::is_object_file(node.name.text()))) {
      return false;
    }
    return !session_.context.observer.directories().exists(node.path.text()) &&
           !as_archive_member(node.name.text());
  }

  /// The executor will look for the rule again, after all that make would have run by then.
  void put_off_search(Node& node, Frame* outer) {
    const bool only_in_depfile =
        outer != nullptr && outer->node->prerequisites[outer->cursor].depfile;
    survey_.visits[node].standing = Standing::may_get_rule_later;
    if (!only_in_depfile) survey_.visits[node].barrier = barrier_over_all_before(outer);
  }

  Session& session_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  const LearnedOrder& order_;
  NameSet keys_with_work_;  // These are keys of the learned order.
  Survey survey_;
  std::size_t depth_ = 0;
};

}  // namespace

bool Survey::has_work_below(const Node& node) const {
  return std::ranges::any_of(node.prerequisites, [this](const Prerequisite& prerequisite) {
    return visits[*prerequisite.node].has_work;
  });
}

Survey survey_graph(Session& session, const LearnedOrder& order) {
  return Surveyor(session, order).run();
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/lower/makefile_rules.h"

#include "mk2ninja/exec/session.h"

namespace mk2ninja {

namespace {

/// What has been noted of a file so far. Each value covers those before it.
enum class Watched : std::uint8_t { nothing, existence, time };

void observe(Session& session, Node& node, bool is_input, NodeMap<Watched>& seen,
             MakefileRules& rules) {
  Observer& observer = session.runtime.observer;
  const bool has_commands = node.recipe != nullptr && !trim(node.recipe->text).empty();
  if (!is_input && !has_commands && node.links.empty()) return;
  const Watched needed = is_input || !node.links.empty() ? Watched::time : Watched::existence;
  if (seen[node] >= needed) return;
  seen[node] = needed;
  if (needed == Watched::time) {
    observer.note_time(node.path);
  } else {
    observer.exists(node.path.text());
  }
  Builder& builder = session.builder();
  if (builder.is_done(node) && builder.outcome_of(node) == Outcome::success) {
    rules.made.push_back(node.name);
  }
  const Time time = node.marks.phony ? kMissing : stamp_of(node.path.c_str()).modified;
  if (time == kMissing && (node.marks.target || has_commands) && !node.is_made_on_demand()) {
    rules.always_run = true;
  }
  // No stamp tells what these options make of the times.
  rules.always_run |=
      has_commands && (session.options.always_make || session.options.check_symlink_times);
  for (const Link& link : node.links) {
    observe(session, *link.node, true, seen, rules);
    // A recipe that leaves its target alone runs again next time.
    rules.always_run |= has_commands && !link.order_only && time != kMissing &&
                        stamp_of(link.node->path.c_str()).modified > time;
  }
}

}  // namespace

MakefileRules observe_makefile_rules(Session& session) {
  MakefileRules rules;
  NodeMap<Watched> seen;
  for (const Goal& goal : session.makefile_goals()) {
    observe(session, *goal.node, false, seen, rules);
  }
  return rules;
}

}  // namespace mk2ninja

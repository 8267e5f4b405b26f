#include "mk2ninja/ui/debug_output.h"

#include "mk2ninja/exec/session.h"

namespace mk2ninja {
namespace {

struct Wording {
  std::string_view before_name;
  std::string_view after_name;
  bool is_verbose = false;
};

Wording wording_of(TargetEvent event) {
  // clang-format off
  switch (event) {
    case TargetEvent::considered:  return {"Considering target file '", "'.", true};
    case TargetEvent::missing:     return {" File '", "' does not exist."};
    case TargetEvent::up_to_date:  return {"No need to remake target '", "'.", true};
    case TargetEvent::out_of_date: return {"Must remake target '", "'."};
    case TargetEvent::remade:      return {"Successfully remade target file '", "'."};
    default:                       return {};
  }
  // clang-format on
}

}  // namespace

void DebugOutput::reading_began(Session& session) {
  const int restarts = session.setup.invocation.restarts;
  if (topics_.basic && restarts > 0) {
    console_.print(concat("Re-executing[", std::to_string(restarts), "]"));
  }
  if (debug_topics(session.options).basic) console_.print("Reading makefiles...");
}

void DebugOutput::session_prepared(Session& session) {
  evaluator_ = &session.evaluator;
  topics_ = debug_topics(session.options);
}

void DebugOutput::remaking_makefiles_began() {
  if (topics_.basic) console_.print("Updating makefiles....");
  shows_targets_ = topics_.makefiles;
}

void DebugOutput::goals_began(std::span<Node* const> /*goals*/) {
  if (topics_.basic) console_.print("Updating goal targets....");
  shows_targets_ = topics_.basic;
}

void DebugOutput::target_reached(Node& node, TargetEvent event, std::size_t depth) {
  if (!shows_targets_) return;
  const Wording wording = wording_of(event);
  if (wording.before_name.empty() || (wording.is_verbose && !topics_.verbose)) return;
  const std::string indentation(depth > 0 ? 2 * (depth - 1) : 0, ' ');
  console_.print(concat(indentation, wording.before_name, node.name.text(), wording.after_name));
}

void DebugOutput::recipe_expanded(const Job& job) {
  if (!topics_.why) return;
  std::string reasons;
  if (job.reason.kind == RebuildReason::Kind::phony) {
    reasons = "target is .PHONY";
  } else if (job.reason.kind == RebuildReason::Kind::missing) {
    reasons = "target does not exist";
  } else {
    evaluator_->expand_variable(Name("?"), reasons);  // Make lists all that are newer.
  }
  console_.print(concat(job.node->recipe->location.str_or_builtin(), ": update target '",
                        job.name.text(),
                        "' due to: ", reasons.empty() ? "unknown reasons" : reasons));
}

void DebugOutput::process_started(const Job& job, int pid) {
  if (!topics_.jobs) return;
  console_.print(
      concat("Putting child (", job.name.text(), ") PID ", std::to_string(pid), " on the chain."));
}

void DebugOutput::process_ended(int pid, const ExitStatus& status) {
  if (!topics_.jobs) return;
  console_.print(concat("Reaping ", status.succeeded() ? "winning" : "losing", " child PID ",
                        std::to_string(pid)));
}

}  // namespace mk2ninja

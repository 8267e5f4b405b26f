#pragma once

#include <functional>
#include <string>

#include "mk2ninja/exec/events.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

/// What `--debug` and `--trace` print about the build's decisions.
class DebugOutput final : public BuildListener {
 public:
  explicit DebugOutput(Console& console) : console_(console) {}

  void reading_began(Session& session) override;
  void session_prepared(Session& session) override;
  void remaking_makefiles_began() override;
  void goals_began(std::span<Node* const> goals) override;
  void target_reached(Node& node, TargetEvent event, std::size_t depth) override;
  void recipe_expanded(const Job& job) override;
  void process_started(const Job& job, int pid) override;
  void process_ended(int pid, const ExitStatus& status) override;

 private:
  Console& console_;
  Evaluator* evaluator_ = nullptr;
  DebugTopics topics_;
  bool shows_targets_ = false;
};

// The option `-p`. The text keeps make's layout, because shell completion and editors parse it.

using IsUpdated = std::function<bool(const Node&)>;

/// `now` is the time that the first and the last line state.
std::string format_database(Evaluator& evaluator, Resolver& resolver, const IsUpdated& is_updated,
                            Time now);
void print_database(Session& session);

}  // namespace mk2ninja

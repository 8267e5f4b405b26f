#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "mk2ninja/exec/builder.h"

namespace mk2ninja {

/// Whether make says "Nothing to be done" or "is up to date" of a goal for which no command has
/// run.
enum class IdleGoals : std::uint8_t { report, pass_over };

/// One evaluation of the makefiles and all that is worked out from it. A restart makes a new one.
class Session {
 public:
  Session(const BuildContext& context, MakeSetup& setup);

  const BuildContext& context;
  MakeSetup& setup;
  MakeOptions options;
  Database database;
  Evaluator evaluator;
  Resolver resolver;

  /// Reads the makefiles, or restores their snapshot where the tree keeps one.
  void read();
  /// Call once the database has been filled, in whatever way.
  void prepare();
  /// Brings the makefiles up to date. Returns true if one changed, so that all must be read again.
  bool remake_makefiles();
  /// Builds the goals of the command line, or the default goal.
  ExitCode build_goals();
  ExitCode build(const std::vector<Node*>& targets, IdleGoals idle_goals);
  /// Waits for running jobs and removes intermediate files.
  void wind_down();

  Builder& builder() {
    return builder_ ? *builder_ : builder_.emplace(context, setup, evaluator, resolver);
  }
  /// The makefile's own default goal, unexpanded.
  std::string default_goal() const;
  bool builds_default_goal() const { return asks_for_default_goal(options.goals, default_goal()); }
  /// The makefiles that `remake_makefiles` had to think about.
  const std::vector<Goal>& makefile_goals() const { return makefile_goals_; }

 private:
  std::string cache_key() const;
  void limit_reuse();
  void note_volatile_variables();

  void choose_makefile_goals();
  [[noreturn]] void report_unmade_makefiles();

  std::optional<Builder> builder_;
  std::vector<Goal> makefile_goals_;
  std::vector<Goal> goals_;
};

/// Reads and remakes the makefiles until none changes. `session` is valid even after an exception,
/// so that the caller can wind it down.
void read_until_makefiles_are_current(const BuildContext& context, MakeSetup& setup,
                                      std::unique_ptr<Session>& session,
                                      const std::function<void(Session&)>& read = &Session::read);

/// Tells the console whether to announce the directory.
void update_directory_messages(Console& console, const MakeSetup& setup,
                               const MakeOptions& options);

}  // namespace mk2ninja

#pragma once

#include <memory>
#include <optional>

#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/makefile_rules.h"
#include "mk2ninja/ninja/plan.h"
#include "mk2ninja/ninja/state_writer.h"
#include "mk2ninja/ninja/verdict.h"
#include "mk2ninja/ninja/watch.h"

namespace mk2ninja {

/// One translation, from reading the makefiles to the files on disk.
class Translation {
 public:
  /// Evaluates and lowers, but writes nothing of its own. `jobs` is for remaking makefiles.
  /// `session` is valid even after an exception.
  Translation(Runtime& runtime, std::unique_ptr<Session>& session,
              const TranslationOptions& options, Settings settings, int jobs);

  /// While a build is under way, its edges still need the scripts and links of the last one.
  enum class OldParts { remove, keep };
  /// The manifest is replaced after all that it needs, so that a failure leaves the old one whole.
  Verdict write(OldParts old_parts = OldParts::remove);

  Lowering& lowering() { return *lowering_; }
  const NodeMap<Name>& depfiles() const { return depfiles_; }
  const Settings& settings() const { return settings_; }
  const Plan& plan() const { return *plan_; }

 private:
  void evaluate(std::unique_ptr<Session>& session, int jobs);
  void lower(Session& session);
  Watch start_watch();
  void write_parts(StateWriter& state) const;
  std::string render_snapshot();
  bool needs_database() const;
  NameLists known_names() const;

  Runtime& runtime_;
  const TranslationOptions& options_;
  Settings settings_;
  Layout layout_;
  std::unique_ptr<Lowering> lowering_;
  NodeMap<Name> depfiles_;
  std::unique_ptr<CommandHistory> history_;
  std::unique_ptr<Plan> plan_;
  MakefileRules makefile_rules_;
};

}  // namespace mk2ninja

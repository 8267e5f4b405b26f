#pragma once

#include <memory>
#include <optional>

#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/plan.h"
#include "mk2ninja/ninja/watch.h"

namespace mk2ninja {

/// One translation, from reading the makefiles to the files on disk.
class Translation {
 public:
  /// Evaluates and lowers, but writes nothing of its own. `jobs` is for remaking makefiles.
  /// `session` is valid even after an exception.
  Translation(Runtime& runtime, std::unique_ptr<Session>& session,
              const TranslationOptions& options, Settings settings, int jobs);

  enum class Caller { user, ninja };
  /// The manifest is replaced last, so that a failure leaves the old one whole, with all it needs.
  void write(Caller caller);

  Lowering& lowering() { return *lowering_; }
  const Plan& plan() const { return *plan_; }

 private:
  void evaluate(std::unique_ptr<Session>& session, int jobs);
  std::string render_snapshot(const Watch& watch);
  void write_parts(Watch& watch);
  void write_compile_database();
  void remove_leftovers(const Watch& watch) const;
  bool needs_database() const;
  bool names_own_directory(std::string_view manifest) const;

  Runtime& runtime_;
  const TranslationOptions& options_;
  Settings settings_;
  Layout layout_;
  std::string program_;
  RecordWriter snapshot_;
  std::unique_ptr<Lowering> lowering_;
  std::unique_ptr<CommandHistory> history_;
  std::unique_ptr<Plan> plan_;
};

}  // namespace mk2ninja

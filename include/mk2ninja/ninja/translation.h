// One translation, from reading the makefiles to the files on disk.
#pragma once

#include <memory>

#include "mk2ninja/compdb/compile_lister.h"
#include "mk2ninja/ninja/run/reload.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

struct Analysis;
struct Lowering;
struct Plan;

struct Translation {
  Session& session;
  TranslationOptions options;
  std::shared_ptr<Lowering> lowering;
  Observations observations;  ///< All that the lowering depends on.

  const Analysis& analysis() const;
  const Plan& plan() const;
  /// The call, with all that the makefiles have used of its environment.
  const Settings& settings() const;
  /// The files whose commands it has changed, and that the next build would leave as they are.
  std::vector<Name> files_with_outdated_commands() const;
  /// For the compile database.
  std::vector<TranslatedRecipe> recipes() const;
};

/// Reads and lowers the makefiles, and writes nothing of its own. `jobs` is for remaking makefiles.
/// `session` is valid even after an exception.
Translation translate_makefiles(const BuildContext& context, MakeSetup& setup,
                                std::unique_ptr<Session>& session,
                                const TranslationOptions& options, Settings settings, int jobs);

/// While a build is under way, its edges still need the scripts and links of the last one.
enum class OldParts : std::uint8_t { remove, keep };

/// The manifest is replaced after all that it needs, so that a failure leaves the old one whole.
/// It uses up the observations.
ReloadDecision write_translation(Translation& translation, OldParts old_parts = OldParts::remove);

}  // namespace mk2ninja

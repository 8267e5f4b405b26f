// One translation, from reading the makefiles to the files on disk.
#pragma once

#include <memory>

#include "mk2ninja/exec/session.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/ninja/lower/lower.h"
#include "mk2ninja/ninja/run/reload.h"

namespace mk2ninja {

struct Translation {
  Session& session;
  TranslationOptions options;
  Lowering lowering;
  Observations observations;  ///< All that the lowering depends on.
};

/// Reads and lowers the makefiles, and writes nothing of its own. `jobs` is for remaking makefiles.
/// `session` is valid even after an exception.
Translation translate_makefiles(Runtime& runtime, std::unique_ptr<Session>& session,
                                const TranslationOptions& options, Settings settings, int jobs);

/// While a build is under way, its edges still need the scripts and links of the last one.
enum class OldParts : std::uint8_t { remove, keep };

/// The manifest is replaced after all that it needs, so that a failure leaves the old one whole.
/// It uses up the observations.
ReloadDecision write_translation(Translation& translation, OldParts old_parts = OldParts::remove);

// What a translation puts into the compile database.

struct Runtime;

/// Lists the compiles of all targets. `saved` is the environment that the translation has saved.
void write_compile_database(const Runtime& runtime, const Analysis& analysis,
                            const EnvironmentChanges& saved);

/// Adds those of the sub-makes under the default goals. A regeneration leaves that to its build.
void list_compiles_of_sub_makes(Session& session, const Analysis& analysis);

}  // namespace mk2ninja

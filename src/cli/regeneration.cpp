#include "regeneration.h"

#include "mk2ninja/ninja/emit/manifest.h"

namespace mk2ninja {

void announce_regeneration(EdgeRun& run, const Staleness& staleness) {
  run.runtime.console.message(
      concat("regenerating ", run.tree.layout().manifest(), ": ", describe(staleness)));
}

Verdict translate_again(EdgeRun& run, Replay replay, OldParts old_parts) {
  Program& program = run.program;
  TranslatedTree& tree = run.tree;
  refuse_foreign_manifest(tree.layout().manifest());
  run.runtime.observer.disk_changes();
  run.runtime.observer.set_replay(std::move(replay));
  auto& translation = program.retain<Translation>(
      translate_makefiles(run.runtime, program.session, program.command_line.translation,
                          tree.settings(), run.job_budget()));
  tree.close();
  const Settings& used = translation.lowering.settings;
  // In the middle of a build, the other edges cannot do without the files.
  if (old_parts == OldParts::remove && tree.note_new_variables(used, run.saved_assignments())) {
    return Verdict::reload;
  }
  tree.adopt(used);
  return write_translation(translation, old_parts);
}

}  // namespace mk2ninja

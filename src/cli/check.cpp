// The regeneration edge.

#include "mk2ninja/state/evaluation_record.h"
#include "translated_tree.h"

namespace mk2ninja {

namespace {

/// Runs the rules of the makefiles. Returns whether that changed one.
bool remake_makefiles(Program& program, TranslatedTree& tree) {
  Session& session = program.new_session();
  restore_database(tree.reader(), {}, session.database);
  replay_makeflags(session.evaluator);
  session.prepare();
  const bool changed = session.remake_makefiles();
  session.wind_down();
  if (changed) ++program.runtime.invocation.restarts;
  return changed;
}

void check_and_regenerate(Program& program, TranslatedTree& tree) {
  if (const std::string problem = tree.open(true); !problem.empty()) {
    return tree.translate_again(problem, {});
  }
  // Goals that read the makefiles for themselves would repeat all that the check does.
  if (tree.info().depends_on_call && tree.hands_over_all_goals()) return;
  Watch watch = stored_watch(tree.reader());
  if (watch.after_restart) return tree.translate_again("the makefiles look at MAKE_RESTARTS", {});
  const RegexSet stable_shells(program.command_line.translation.stable_shells, "--stable-shell");
  // The rules of the makefiles run anyway, and decide for themselves what the times mean.
  for (Stage& stage : watch.observations) {
    if (watch.remakes) {
      std::erase_if(stage.files,
                    [](const FileFact& fact) { return fact.kind == FileFact::Kind::time; });
    }
  }
  CheckResult result = check(watch.observations, {&program.runtime.effects, &stable_shells});
  if (result.holds()) result.change = watch.other_change(tree.layout());

  if (result.holds() && watch.remakes && remake_makefiles(program, tree)) {
    result.change = "a makefile was remade";
    result.replay.done.clear();
  }
  if (!result.holds()) return tree.translate_again(result.change, std::move(result.replay));
  make_link("/dev/null", tree.layout().file(".ninja_log"));
  if (!watch.always || !entry_exists(tree.layout().checked())) {
    watch.settle(tree.layout(), tree.info().program);
  }
}

}  // namespace

ExitCode check_tree(Program& program, TranslatedTree& tree) {
  // Ninja loads the manifest again after a check that touched its output, and then may ask once
  // more.
  const std::string marker = tree.layout().file("last-run");
  const std::string run = tree.run_id();
  if (read_file(marker).text == run) return ExitCode::success;
  const Stamp before = stamp_of(tree.layout().checked());
  check_and_regenerate(program, tree);
  if (stamp_of(tree.layout().checked()) != before) replace_file(marker, run);
  return ExitCode::success;
}

ExitCode settle_tree(TranslatedTree& tree) {
  touch_file(tree.layout().settled());
  if (!tree.open(true).empty()) return ExitCode::success;
  Watch watch = stored_watch(tree.reader());
  if (!watch.always) watch.settle(tree.layout(), tree.info().program);
  return ExitCode::success;
}

}  // namespace mk2ninja

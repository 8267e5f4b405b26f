#include "whole_call.h"

#include "../ninja/run/route.h"

namespace mk2ninja {

namespace {

std::string marker_of(const Layout& layout) { return layout.call_done(ninja_process_id()); }

/// The marker is empty, so a full disk has room for it. A read-only folder needs none.
int write_marker(const Layout& layout) {
  layout.create_if_removed();
  return layout.is_read_only() ? 0 : touch_file(marker_of(layout));
}

}  // namespace

ExitCode make_whole_call(EdgeRun& run, std::string_view cause) {
  const NinjaCall* typed = run.typed();
  if (typed == nullptr) throw Error(concat(cause, "; build with mk2ninja --run --saved"));
  // Ninja would stop at such a word, but only after the work was done.
  if (!typed->assignments.empty()) refuse_word(typed->assignments.front(), concat("here: ", cause));
  if (const auto goal = find_unknown_goal(run)) refuse_word(*goal, concat("here: ", cause));

  const Layout& layout = run.tree.layout();
  if (const int error = write_marker(layout)) fail_to("write", marker_of(layout), error);
  const ExitCode code = run_call(run, typed->words);
  write_marker(layout);  // A goal may have removed the state folder.
  return code;
}

bool is_whole_call_made(const Layout& layout) {
  return entry_exists(marker_of(layout)) || layout.is_read_only();
}

void forget_whole_call(const Layout& layout) { remove_file(marker_of(layout)); }

}  // namespace mk2ninja

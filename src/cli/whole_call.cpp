#include "whole_call.h"

#include "mk2ninja/host/system.h"

namespace mk2ninja {

namespace {

std::string marker_of(const Layout& layout) {
  return layout.call_done(std::to_string(parent_process_id()));
}

/// The marker is empty, so a full disk has room for it.
int write_marker(const Layout& layout) {
  layout.create_if_removed();
  return touch_file(marker_of(layout));
}

}  // namespace

ExitCode make_whole_call(Program& program, TranslatedTree& tree, Makefiles makefiles) {
  const Layout& layout = tree.layout();
  if (const int error = write_marker(layout)) fail_to("write", marker_of(layout), error);
  tree.take_all_slots();
  const ExitCode code = run_goals(program, tree, tree.goals(), makefiles);
  write_marker(layout);  // A goal may have removed the state folder.
  return code;
}

bool is_whole_call_made(const Layout& layout) { return entry_exists(marker_of(layout)); }

void forget_whole_call(const Layout& layout) { remove_file(marker_of(layout)); }

}  // namespace mk2ninja

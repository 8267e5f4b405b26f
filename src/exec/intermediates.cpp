#include "mk2ninja/exec/intermediates.h"

#include <cerrno>
#include <utility>

#include "mk2ninja/exec/goal.h"
#include "mk2ninja/exec/removal_order.h"

namespace mk2ninja {

std::vector<Node*> Intermediates::take_removable() {
  std::vector<Node*> files = std::exchange(made_, {});
  std::erase_if(files, [this](const Node* node) {
    const Marks marks = node->marks;
    return !marks.intermediate || marks.secondary || marks.precious || marks.not_intermediate ||
           has(evaluator_.options.goals, node->name.text());
  });
  if (files.size() > 1) sort_as_make_removes(files, graph_.count_names());
  return files;
}

bool Intermediates::echoes() const {
  const Display& display = runtime_.display;
  return (!display.is_on() || display.style().shows_commands) && !is_silent_run(evaluator_);
}

void Intermediates::remove(Occasion occasion) {
  const MakeOptions& options = evaluator_.options;
  const bool after_signal = occasion == Occasion::signal;
  if (options.question || options.touch || (after_signal && options.just_print)) return;
  Console& console = runtime_.console;
  std::string removed;
  for (const Node* node : take_removable()) {
    const std::string name = node->name.str();
    const int error = options.just_print ? 0 : runtime_.host.disk.remove(name);
    if (error == ENOENT) continue;
    if (after_signal) console.warn(concat("*** Deleting intermediate file '", name, "'"));
    if (error != 0) console.warn(concat("unlink: ", name, ": ", error_text(error)));
    removed += concat(" ", name);
  }
  if (removed.empty()) return;
  runtime_.observer.disk_changes();
  if (!after_signal && echoes()) console.print("rm" + removed);
}

}  // namespace mk2ninja

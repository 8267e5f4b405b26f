#include "mk2ninja/cli/runtime.h"

#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {

Runtime::Runtime(Host machine) : host(machine) {
  // The display comes after `-O`, so that its output for a job is the one that stays.
  for (BuildListener* listener :
       std::initializer_list<BuildListener*>{&job_logger, &memory_gate, &debug, &sync, &display,
                                             &stats, &cache_tally, &order, &race_hint, &compiles}) {
    events.add(*listener);
  }
  reuse.on_step_run = [this](const StepRun& step) { events.tell(&BuildListener::step_ran, step); };
  if (audit.is_on()) take_part_in_audit();
}

void Runtime::lead_audit() {
  if (!audit.is_on()) take_part_in_audit();
  audit.lead();
}

void Runtime::take_part_in_audit() {
  events.add(audit);
  setup.is_reference_run = true;
}

void Runtime::adopt(TreeSettings settings) {
  const TreeSettings& tree = setup.tree = std::move(settings);
  reuse.use_state_folder(tree.state_folder);
  if (!setup.is_reference_run) effects.stable_shells = {tree.stable_shells, tree.state_folder};
  if (!tree.state_folder.empty() && setup.level > 0) {
    observer.directories().use_store(snapshot_folder_in(tree.state_folder));
  }
  EnvironmentChanges changes;
  tree.write_to(changes);
  environment.apply(changes);
}

void Runtime::begin_build() const {
  stats.forget_last_build();
  cache_tally.forget_last_build();
  reuse.begin_build();
}

void Runtime::close() {
  slots.close();
  events.tell(&BuildListener::build_ended);
}

}  // namespace mk2ninja

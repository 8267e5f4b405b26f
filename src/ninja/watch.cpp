#include "mk2ninja/ninja/watch.h"

#include <utility>

#include "mk2ninja/facts/directory_cache.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

bool PatternSiblings::are_in_step() const {
  Time newest_input = kMissing;
  for (const Name input : inputs) {
    newest_input = std::max(newest_input, stamp_of(input.c_str()).modified);
  }
  const auto is_up_to_date = [newest_input](Name target) {
    const Stamp stamp = stamp_of(target.c_str());
    return stamp.exists() && stamp.modified >= newest_input;
  };
  const auto count = std::count_if(targets.begin(), targets.end(), is_up_to_date);
  return count == 0 || count == std::ssize(targets);
}

Name SecondaryFiles::update() {
  Name changed;
  DirectoryCache directories;
  std::vector<bool> exists(files.size());
  for (std::size_t i = files.size(); i-- > 0;) {
    File& file = files[i];
    exists[i] = directories.exists(file.path.text());
    const auto may_be_up_to_date = [&](std::uint32_t at) {
      return at < files.size() && (exists[at] || files[at].skipped);
    };
    const bool skipped =
        file.is_secondary && !exists[i] &&
        std::any_of(file.dependents.begin(), file.dependents.end(), may_be_up_to_date);
    if (std::exchange(file.skipped, skipped) != skipped) changed = file.path;
  }
  return changed;
}

template <typename Codec>
void transfer(Codec& codec, SecondaryFiles::File& file) {
  transfer_all(codec, file.path, file.is_secondary, file.skipped, file.dependents);
}

template <typename Codec>
void transfer(Codec& codec, PatternSiblings& siblings) {
  transfer_all(codec, siblings.targets, siblings.inputs);
}

template <typename Codec>
void transfer(Codec& codec, Watch::SymbolicLink& link) {
  transfer_all(codec, link.path, link.target);
}

template <typename Codec>
void transfer(Codec& codec, Watch::LiveVariable& variable) {
  transfer_all(codec, variable.name, variable.value);
}

template <typename Codec>
void transfer(Codec& codec, Watch& watch) {
  transfer_all(codec, watch.observations, watch.secondary_files.files, watch.pattern_siblings,
               watch.depfiles, watch.deps_log.size, watch.deps_log.hash, watch.links,
               watch.live_variables, watch.secrets, watch.empty_stamps, watch.state_link,
               watch.needs_proc, watch.always_remakes_makefiles, watch.after_restart,
               watch.parts_folder);
}

std::optional<Watch> Watch::load(const Layout& layout) {
  const StoredFile file(layout.watch());
  try {
    return RecordReader(file.bytes(), program_identity()).decoded<Watch>("watch");
  } catch (const Damaged&) {
    return std::nullopt;
  }
}

void Watch::save(const Layout& layout, const Settings& settings) const {
  RecordWriter writer;
  writer.add_encoded("watch", *this);
  const std::string bytes = settings.secrets().seal(writer.finish(program_identity()));
  replace_file(layout.watch(), bytes,
               secrets != 0 ? Visibility::owner_only : settings.visibility_of(bytes));
}

bool Watch::has_changed_file(Effects& effects) const {
  Observations facts = observations;
  for (Stage& stage : facts) stage.effect = {};
  const CheckResult result = check(facts, {effects});
  return !result.holds() && !is_depfile(result.changed_file);
}

bool Watch::restore_links(const Layout& layout) {
  const Stamp before = stamp_of(layout.parts());
  if (links.empty() || (before.exists() && before == parts_folder)) return false;
  make_directory(layout.parts());
  for (const SymbolicLink& link : links) make_link(link.target, link.path);
  if (before.is_recent() || stamp_of(layout.parts()) != before) return false;
  parts_folder = before;
  return true;
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/watch.h"

#include "mk2ninja/make/snapshot/snapshot.h"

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
  const auto count = std::ranges::count_if(targets, is_up_to_date);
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
        file.is_secondary && !exists[i] && std::ranges::any_of(file.dependents, may_be_up_to_date);
    if (std::exchange(file.skipped, skipped) != skipped) changed = file.path;
  }
  return changed;
}

std::optional<Watch> Watch::load(const Layout& layout) {
  return decode_file<Watch>(StoredFile(layout.watch()).bytes(), program_identity());
}

void Watch::save(const Layout& layout, const Settings& settings) const {
  const std::string bytes = settings.secrets().seal(encode_file(*this, program_identity()));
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

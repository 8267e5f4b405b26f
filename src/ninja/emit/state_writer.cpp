#include "mk2ninja/ninja/emit/state_writer.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

StateWriter::StateWriter(const Layout& layout, const Settings& settings)
    : layout_(layout), settings_(settings) {
  layout.create();
  lock_ = lock_file(layout.lock());
}

bool StateWriter::write(const std::string& path, std::string_view bytes) {
  const bool changed = update_file(path, bytes, settings_.visibility_of(bytes), layout_.folder());
  const Stamp stamp = stamp_of(path);
  facts_.push_back(FileFact::of_content(path, stamp, hash_bytes(bytes), stamp.is_recent()));
  kept_.insert(path);
  return changed;
}

void StateWriter::write_sealed(const std::string& path, std::string bytes) {
  write(path, settings_.secrets().seal(std::move(bytes)));
}

std::optional<std::string> StateWriter::write_settings(const std::string& id,
                                                       const Environment& environment) {
  const Secrets secrets = settings_.secrets();
  const std::string file = secrets_file_for(current_directory(), layout_, environment);
  Settings stored = settings_;
  std::optional<std::string> trouble;
  try {
    save_secrets(secrets, file);
    // After a build under sudo, the next one must still find the owner's file.
    const bool keeps_owners = is_root() && state_of(stored.secrets_file.c_str()).owner != 0;
    if (!keeps_owners) stored.secrets_file = secrets.empty() ? "" : file;
  } catch (const Error& error) {
    Strings names;
    for (const auto& [name, value] : secrets.values()) names.push_back(name);
    trouble = concat(error.what(), "; ninja will need ", join(names, ", "), " in its environment");
  }
  write(layout_.settings(id), stored.format());
  return trouble;
}

void StateWriter::write_stamp(const std::string& path, Time time) {
  if (const int error = touch_file(path, time)) fail_to("write", path, error);
  facts_.push_back(FileFact::of_time(path, stamp_of(path)));
  kept_.insert(path);
}

void StateWriter::link(const std::string& path, const std::string& target) {
  make_link(target, path);
  kept_.insert(path);
}

void StateWriter::remove_leftovers() const {
  for (const std::string& folder : {layout_.folder(), layout_.parts()}) {
    for (const std::string& name : names_in(folder)) {
      const std::string path = join_path(folder, name);
      const bool is_outdated =
          (folder != layout_.folder() || name.starts_with("settings-")) && !kept_.contains(path);
      const bool is_abandoned = (name.starts_with("new-") || name.starts_with("done-")) &&
                                stamp_of(path).modified < file_clock() - kDay;
      if (is_outdated || is_abandoned) remove_file(path);
    }
  }
}

}  // namespace mk2ninja

#include "mk2ninja/reuse/launchers.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

namespace {

RegexSet ending_in(Strings endings) {
  for (std::string& ending : endings) ending = concat("/(", ending, ")$");
  return {endings, "a launcher's files"};
}

// Each is made when it is first needed, since compiling the expressions takes time.

const Launcher& ccache() {
  static const Launcher launcher{
      .name = "ccache",
      .own_files = ending_in({
          R"([0-9a-f]/(stats|CACHEDIR\.TAG|[0-9a-v]{29,}[MRW_0-9]*)(\.lock|\.alive|.*\.tmp.*)?)",
          R"(lock/(auto_cleanup|subdir_[0-9a-f]+)\.(lock|alive))",
          R"(inode-cache[-0-9]*\.v[0-9]+.*|\.cleaned)",
      }),
      .own_directories = ending_in({"[0-9a-f]|lock"}),
      .may_ask_local_server = true};
  return launcher;
}

// In pump mode, its include server is the one that reads the headers.
const Launcher& distcc() {
  static const Launcher launcher{
      .name = "distcc",
      .own_files = ending_in({"lock/(cpu|backoff)_.*_[0-9]+", "state/binstate_[0-9]+"}),
      .has_default_compiler = true};
  return launcher;
}

const Launcher& icecc() {
  static const Launcher launcher{.name = "icecc",
                                 .own_files = ending_in({R"(\.icecream-[^/]*/local_lock[0-9]*)"}),
                                 .has_default_compiler = true,
                                 .may_ask_local_server = true};
  return launcher;
}

}  // namespace

const Launcher* Launcher::named(std::string_view file_name) {
  if (file_name == "ccache") return &ccache();
  if (file_name == "distcc") return &distcc();
  return file_name == "icecc" ? &icecc() : nullptr;
}

bool Launcher::launches(const Strings& arguments) const {
  if (arguments.empty()) return false;
  const bool poses_as_compiler = !file_part(arguments.front()).starts_with(name);
  return poses_as_compiler || has_default_compiler ||
         (arguments.size() > 1 && !arguments[1].starts_with('-'));
}

bool Launcher::owns(const std::string& path) const {
  return own_files.matches(path) ||
         (own_directories.matches(path) && !state_of(path.c_str(), Links::follow).is_regular());
}

}  // namespace mk2ninja

#include "launchers.h"

#include "command_watcher.h"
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

// Which calls of a watched launcher are its housekeeping. launchers.h says why those do not count.

std::optional<std::string> CommandWatcher::own_path_of_launcher(const Process& process,
                                                                const SystemCall::Path& place) {
  const bool has_base =
      place.descriptor != SystemCall::kWorkingDirectory && !place.path.starts_with('/');
  if (has_base && process.channel(place.descriptor).role != Channel::Role::file) return {};
  // The way there is not walked, since other compiles make and remove its directories meanwhile.
  std::string path = absolute_path(
      has_base ? process.channel(place.descriptor).path : *process.directory, place.path);
  return process.program.launcher->owns(path) ? std::optional(std::move(path)) : std::nullopt;
}

bool CommandWatcher::takes_as_housekeeping(Process& process, const SystemCall& call) {
  using enum SystemCall::Kind;
  const Launcher* launcher = process.program.launcher;
  if (launcher == nullptr) return false;
  switch (call.kind) {
    case clock:
    case processor_time:
      has_read_clock_ = true;
      return true;
    case random:
    case host_name:
    case contend:
    case make_socket:
    case network:
      return true;
    case connect:
      return launcher->may_ask_local_server;
    case exit:
      // A compiler ends with 0 or 1. Above that it is the launcher's trouble, such as a server that
      // is down, and that may pass.
      if (call.exit_status > 1) not_cacheable_.raise(MissReason::failed);
      return true;
    case open:
      return takes_as_own_file(process, call);
    case rename:
    case link:
      return own_path_of_launcher(process, call.place) &&
             own_path_of_launcher(process, call.destination);
    case look:
    case list:
    case create:
    case remove:
    case alter:
    case set_times:
      return own_path_of_launcher(process, call.place).has_value();
    default:
      return false;
  }
}

// A launcher opens the time zone's file on every start. What it gives from its cache has the date
// in it only if a source asks for that.
void CommandWatcher::look_for_date_in(const Place& place) {
  if (can_make_date_ || !place.now.is_regular()) return;
  const MappedFile file(place.path);
  can_make_date_ = !file.bytes().starts_with("\177ELF") && mentions_date(file.bytes());
}

bool CommandWatcher::takes_as_own_file(Process& process, const SystemCall& call) {
  const std::optional<std::string> path = own_path_of_launcher(process, call.place);
  // A file that is about to be made under the name of such a directory is the compiler's output.
  if (!path || (call.writes && !process.program.launcher->own_files.matches(*path))) return false;
  process.next_channel = {Channel::Role::file, *path};
  // A cached result stands only while it is in the cache. Once that is cleared, the compiler may
  // find a header that the launcher had not looked for.
  if (!call.writes && state_of(path->c_str()).is_regular()) files_.look("/", *path);
  return true;
}

}  // namespace mk2ninja

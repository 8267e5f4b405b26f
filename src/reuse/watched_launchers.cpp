// Which calls of a watched launcher are its housekeeping. launchers.h says why those do not count.
#include "mk2ninja/base/paths.h"
#include "mk2ninja/reuse/command_watcher.h"

namespace mk2ninja {

std::optional<std::string> CommandWatcher::own_path_of_launcher(const Process& process,
                                                                const SystemCall::Place& place) {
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
      may_show_date_ = true;
      return true;
    case random:
    case contend:
    case make_socket:
    case network:
      return true;
    case connect:
      return launcher->may_ask_local_server;
    case exit:
      // A compiler ends with 0 or 1. Above that it is the launcher's trouble, such as a server that
      // is down, and that may pass.
      if (call.exit_status > 1) obstacle_.raise(Reason::failed);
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

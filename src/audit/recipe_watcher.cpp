#include "recipe_watcher.h"

#include <cerrno>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {

namespace {

using Kind = SystemCall::Kind;

bool has_path(Kind kind) {
  constexpr Kind kKinds[] = {Kind::open,   Kind::look, Kind::enter, Kind::create,    Kind::remove,
                             Kind::rename, Kind::link, Kind::alter, Kind::set_times, Kind::execute};
  return has(std::span(kKinds), kind);
}

/// `git describe --dirty` and its like update the index if nobody else has its lock.
bool only_refreshes(const StartedProgram& program, const SystemCall& call) {
  return program.call.is_understood() && program.call.row->has(kOptionalLocks) &&
         (call.writes || call.kind == Kind::rename || call.kind == Kind::remove);
}

bool acts_as_make(const Strings& arguments) {
  return !arguments.empty() &&
         (guess::is_our_name_as_make(file_part(arguments.front())) || has(arguments, "--run"));
}

}  // namespace

RecipeTrace RecipeWatcher::finish(const std::string& tree, Time audit_start) {
  RecipeTrace trace = files_.finish(tree, audit_start);
  trace.blind_spot = blind_spot_;
  return trace;
}

// Most of a build's calls are its compilers', and those start no debugger and no daemon.
bool RecipeWatcher::allows_filter(const std::string& program) const {
  return is_gcc_or_clang(program);
}

void RecipeWatcher::command_started(int pid) { processes_ = {{pid, Process{}}}; }

void RecipeWatcher::process_started(int pid, int parent, const SystemCall& /*call*/) {
  processes_[pid] = Process{processes_.at(parent).program};
}

ResolvedPath RecipeWatcher::resolve(int pid, const SystemCall::Path& place) {
  const std::string start =
      place.path.starts_with('/') ? "/" : path_open_in(pid, place.descriptor).value_or("");
  return start.starts_with('/') ? files_.resolve(start, place.path, place.follows_link)
                                : ResolvedPath{};
}

bool RecipeWatcher::call_begins(int pid, const SystemCall& call) {
  Process& process = processes_.at(pid);
  const StartedProgram& program = *process.program;
  // What is done through a descriptor was seen when that was opened.
  const bool names_file = !call.place.path.empty() || call.kind == Kind::enter;
  process.place = has_path(call.kind) && names_file ? resolve(pid, call.place) : ResolvedPath{};
  if (call.kind == Kind::execute) return will_execute(pid, process, call);
  if (call.kind == Kind::rename || call.kind == Kind::link) {
    process.destination = resolve(pid, call.destination);
  } else if (call.kind == Kind::look && !process.place.path.empty()) {
    has_looked(process);
  } else if (call.kind == Kind::list) {
    if (const std::optional<std::string> directory = path_open_in(pid, call.place.descriptor)) {
      files_.list(*directory, program,
                  path_open_in(pid, SystemCall::kWorkingDirectory).value_or("/"));
    }
  } else if (call.kind == Kind::debug) {
    note_blind_spot(BlindSpot::Cause::debugger, program.name);
  } else if (call.is_hidden) {
    note_blind_spot(BlindSpot::Cause::closed_memory, program.name);
  } else if (call.kind == Kind::unknown && call.request == 0) {
    // A request such as an ioctl concerns the process, or a file that it has opened.
    note_unknown_call(process, call);
  }
  return true;
}

bool RecipeWatcher::will_execute(int pid, const Process& process, const SystemCall& call) {
  const ResolvedPath& file = process.place;
  if (!file.state.is_regular()) return true;
  if (file.state.is_privileged()) {
    files_.run(file);
    note_blind_spot(BlindSpot::Cause::privileged_program, file.path);
    return false;
  }
  bool finds_log = false;
  for (const std::string& entry : environment_given(pid, call)) {
    const std::string_view name = std::string_view(entry).substr(0, entry.find('='));
    finds_log |= name == kAuditVariable;
    const bool is_shared = guess::names_shared_cache(name);
    if ((is_shared || guess::names_scratch_folder(name)) && entry.size() > name.size() + 1) {
      files_.add_scratch_folder(resolve(pid, {.path = entry.substr(name.size() + 1)}).path,
                                is_shared);
    }
  }
  return file.path != own_program_ || !finds_log || !acts_as_make(call.arguments);
}

void RecipeWatcher::call_ended(int pid, const SystemCall& call, std::int64_t result) {
  Process& process = processes_.at(pid);
  if (process.place.path.empty() || call.kind == Kind::look) return;
  if (only_refreshes(*process.program, call)) return;
  if (result < 0) {
    has_failed(process, call, -result);
  } else {
    has_succeeded(process, call);
  }
  process.last_asked_for.clear();
}

void RecipeWatcher::has_looked(Process& process) {
  const ResolvedPath& place = process.place;
  files_.look(place);
  if (place.state.exists() && !place.state.is_directory()) return;
  files_.ask_for_directory(place, *process.program);
  process.last_asked_for = place.path;
}

void RecipeWatcher::has_opened(Process& process, const SystemCall& call) {
  const ResolvedPath& file = process.place;
  if (file.state.is_directory() || !call.may_read) return has_looked(process);
  if (!call.writes) return files_.read(file);
  if (call.keeps_content) return;  // Such a file is a lock.
  call.truncates ? files_.write(file) : files_.open_to_change(file);
}

void RecipeWatcher::has_succeeded(Process& process, const SystemCall& call) {
  const ResolvedPath& place = process.place;
  switch (call.kind) {
    case Kind::open:
      return has_opened(process, call);
    case Kind::enter:
      if (process.last_asked_for == place.path) files_.take_back_question(place);
      return files_.need_directory(place);
    case Kind::create: {
      const FileState made = state_of(place.path.c_str());
      if (made.is_directory()) return files_.make_directory(place, *process.program);
      // What passes through a FIFO or a device does not show in any file.
      if (!made.is_link() && !made.is_regular()) note_unknown_call(process, call);
      return files_.write(place);
    }
    case Kind::remove:
      return files_.remove(place);
    case Kind::rename:
      return files_.rename(place, process.destination);
    case Kind::link:
      files_.read(place);
      return files_.write(process.destination);
    case Kind::execute:
      process.program = std::make_shared<StartedProgram>(
          StartedProgram::of(file_part(call.place.path), call.arguments));
      return files_.run(place);
    default:
      return place.state.is_directory() ? files_.need_directory(place)
                                        : files_.open_to_change(place);
  }
}

void RecipeWatcher::has_failed(Process& process, const SystemCall& call, std::int64_t error) {
  const ResolvedPath& place = process.place;
  if (call.kind == Kind::remove && error == ENOENT) return files_.remove(place);
  if (error == ENOEXEC) return files_.run(place);  // A shell will run it instead.
  if (call.kind == Kind::create && place.state.is_directory()) {
    return files_.make_directory(place, *process.program);
  }
  if (error != ENOTDIR) files_.look(place);  // A file that is no directory is as good as none.
}

void RecipeWatcher::trace_failed(Trouble trouble, std::string_view detail) {
  using enum BlindSpot::Cause;
  note_blind_spot(trouble == Trouble::survivor ? survivor : tracer_failed, detail);
}

void RecipeWatcher::note_blind_spot(BlindSpot::Cause cause, std::string_view detail) {
  if (!blind_spot_) blind_spot_ = {cause, std::string(detail)};
}

void RecipeWatcher::note_unknown_call(const Process& process, const SystemCall& call) {
  note_blind_spot(BlindSpot::Cause::unknown_call,
                  concat(process.program->name, " calls ", name_of(call)));
}

}  // namespace mk2ninja

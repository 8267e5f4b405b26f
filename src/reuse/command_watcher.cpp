#include "command_watcher.h"

#include <cerrno>

#include "mk2ninja/command/compilers.h"
#include "mk2ninja/command/invocation.h"

namespace mk2ninja {

namespace {

using Kind = SystemCall::Kind;

constexpr std::size_t kLargestOutput = 16 << 20;
/// The C library takes this many in every process.
constexpr std::uint64_t kUsualRandomBytes = 8;

/// Whether the same call might succeed another time.
bool is_bad_luck(const SystemCall& call, std::int64_t error) {
  constexpr int kErrors[] = {EDQUOT, EFBIG,  EIO,   EMFILE, ENFILE,
                             ENOMEM, ENOSPC, EROFS, ESTALE, ETXTBSY};
  return has(std::span(kErrors), error) || (call.kind == Kind::spawn && error == EAGAIN);
}

/// Whether this file is the script that libtool's configure has written.
bool is_gnu_libtool(const Place& script) {
  constexpr std::size_t kHeadSize = 2048;
  const ProgramRow* row = find_row(file_part(script.path));
  return row != nullptr && row->family == Family::libtool && script.now.is_regular() &&
         contains(read_start(script.path, kHeadSize), "GNU Libtool is free software");
}

}  // namespace

CommandWatcher::CommandWatcher(const std::string& state_folder, const std::string& directory,
                               const Launch& launch, TraceMeter meter, CacheTrace* cache,
                               bool wants_record)
    : cache_(cache),
      wants_record_(wants_record),
      files_(state_folder, wants_record),
      meter_(meter),
      start_day_(today()) {
  root_.directory = std::make_shared<std::string>(directory);
  root_.channels = std::make_shared<Channels>(
      Channels{{kStandardOutput, {Channel::Role::out}}, {kStandardError, {Channel::Role::err}}});
  const auto on_try = [this](const std::string& path) { files_.look(*root_.directory, path); };
  root_file_ = find_program(launch, on_try).value_or("");
  if (!root_file_.empty()) {
    root_.program =
        classify_program(root_, {.path = root_file_}, launch.arguments, launch.environment);
  }
  if (root_.program.kind == Program::Kind::none) {
    not_cacheable_.raise(MissReason::unknown_program, launch.arguments.front());
  }
}

std::optional<std::string> CommandWatcher::program_to_trace() const {
  const bool is_own = root_.program.kind == Program::Kind::own;
  return is_own || has_seen_enough() ? std::nullopt : std::optional(root_file_);
}

void CommandWatcher::command_started(int pid) {
  root_.id = root_.program.first_process = pid;
  processes_[pid] = root_;
  if (root_.program.kind == Program::Kind::own) expect_report(pid, root_);
}

void CommandWatcher::process_started(int pid, int parent, const SystemCall& call) {
  const Process& from = processes_.at(parent);
  processes_[pid] = {
      call.shares_descriptors ? from.channels : std::make_shared<Channels>(*from.channels),
      call.shares_directory ? from.directory : std::make_shared<std::string>(*from.directory),
      from.program, pid};
}

CommandWatcher::Program CommandWatcher::classify_program(const Process& process,
                                                         const SystemCall::Path& file,
                                                         Strings arguments,
                                                         const Strings& environment, int depth) {
  constexpr std::size_t kLongestFirstLine = 256;
  constexpr int kMostInterpreters = 4;
  const Place place = find(process, file);
  if (place.area != Place::Area::files) not_cacheable_.raise(MissReason::special_file, place.path);
  if (!place.now.is_regular() || !is_executable(place.path)) return {.name = place.path};
  if (place.path == program_path()) return {Program::Kind::own};
  files_.will_read(place);
  const std::optional<ContentFacts> facts = cache_ != nullptr ? cache_->read(place) : std::nullopt;

  const std::string start = read_start(place.path, kLongestFirstLine);
  if (std::string_view rest = start; rest.starts_with("#!") && depth < kMostInterpreters) {
    std::string_view line = take_line(rest).substr(2);
    const std::string interpreter(take_word(line));
    // The interpreter gets the rest of that line as one word, and then the script.
    Strings words{interpreter};
    if (!trim(line).empty()) words.emplace_back(trim(line));
    words.push_back(place.path);
    words.insert(words.end(), arguments.begin() + (arguments.empty() ? 0 : 1), arguments.end());
    return classify_program(process, {.path = interpreter}, std::move(words), environment,
                            depth + 1);
  }
  // The kernel refuses any other format, and the caller then gives the file to a shell.
  if (!start.empty() && !start.starts_with("\177ELF")) return {.name = place.path};
  Program program = classify_binary(process, place, arguments, environment);
  if (program.kind == Program::Kind::unknown && facts) program.may_call_stat = facts->may_call_stat;
  if (cache_ != nullptr) prepare_for_cache(program, process.program, arguments, environment);
  return program;
}

CommandWatcher::Program CommandWatcher::classify_binary(const Process& process, const Place& place,
                                                        Strings& arguments,
                                                        const Strings& environment) {
  const auto refuse = [&](const NotCacheable& why) {
    if (cache_ != nullptr) return admit_unknown(place, arguments, why);
    not_cacheable_.raise(why);
    return Program{};
  };
  const bool is_built = files_.is_in_tree(place.path);
  const ProgramRow* row =
      is_built ? find_row(file_part(place.path)) : find_row_for_file(place.path);
  const NotCacheable unknown{is_built ? MissReason::built_program : MissReason::unknown_program,
                             place.path};
  const Traits needed = cache_ != nullptr ? kTraceable | kStorable : kTraceable;
  if (row == nullptr || !row->has(needed) || is_built != row->has(kBuiltInTree) ||
      place.now.is_privileged()) {
    return refuse(unknown);
  }
  if (!row->has(kTraceable)) against_record_.raise(unknown);

  const Launcher* launcher = Launcher::named(file_part(place.path));
  if (launcher != nullptr && !launcher->launches(arguments)) launcher = nullptr;
  if (row->is_compiler() || launcher != nullptr) expand_response_files(process, arguments);
  may_show_process_id_ |= launcher != nullptr;  // Its warnings have one.
  // The arguments of a launcher are judged when they reach the compiler. Those that ask for the
  // date may not get there, since the launcher can answer from its cache.
  can_make_date_ |= launcher != nullptr && std::ranges::any_of(arguments, mentions_date);
  ToolRun tool(*row, launcher != nullptr ? Strings{} : arguments, environment,
               process.program.tool);
  if (cache_ != nullptr && tool.not_cacheable().reason == MissReason::unknown_option) {
    return refuse(tool.not_cacheable());
  }
  if (!tool.script().empty()) {
    const Place script = find(process, {.path = tool.script()});
    if (is_gnu_libtool(script)) tool.note_libtool();
    if (cache_ != nullptr) note_script(script);
  }
  take_findings_of(tool);
  return {Program::Kind::tool, std::string(file_part(place.path)), tool, launcher};
}

// A word that stays as it is makes the call an unknown one. The tool itself opens each file, so
// that counts as any other input.
void CommandWatcher::expand_response_files(const Process& process, Strings& arguments) {
  constexpr std::uint64_t kLargestFile = 1 << 20;
  int files_left = 16;  // One may name itself.
  for (std::size_t at = 1; at < arguments.size() && files_left > 0; ++at) {
    if (!arguments[at].starts_with('@')) continue;
    const Place file = files_.look(*process.directory, arguments[at].substr(1));
    if (file.fact == nullptr || !file.now.is_regular() || file.now.stamp.size > kLargestFile) {
      continue;
    }
    const FileContent content = read_file(file.path);
    if (content.error != 0 || contains(content.text, '\0')) continue;
    const Strings words = words_of_response_file(content.text);
    const auto rest = arguments.erase(arguments.begin() + static_cast<std::ptrdiff_t>(at--));
    arguments.insert(rest, words.begin(), words.end());
    --files_left;
  }
}

void CommandWatcher::take_findings_of(const ToolRun& tool) {
  not_cacheable_.raise(tool.not_cacheable());
  volatile_use_.add(tool.volatile_use());
  can_make_date_ |= tool.has_date_marker();
  may_depend_on_chance_ |= tool.family() == Family::mktemp || tool.composes_names();
  may_show_process_id_ |= tool.sees_own_process_id();
}

void CommandWatcher::expect_report(int pid, const Process& process) {
  for (const int descriptor : {kStandardOutput, kStandardError}) {
    will_use(process.channel(descriptor), true);
  }
  if (cache_ != nullptr) cache_->not_storable.raise(MissReason::sub_make);
  sub_makes_.push_back({pid, process.channel(kStandardOutput).role,
                        process.channel(kStandardError).role, std::exchange(output_, {})});
}

void CommandWatcher::met_unknown_call(const Process& process, const SystemCall& call) {
  not_cacheable_.raise(MissReason::unknown_call,
                       concat(process.program.name, " calls ", name_of(call)));
}

bool CommandWatcher::call_begins(int pid, const SystemCall& call) {
  Process& process = processes_.at(pid);
  const std::string& name = process.program.name;
  process.changed_entries.clear();
  if (!call.gives_stamp) process.last_asked = {};
  process.writes.clear();
  if (takes_as_housekeeping(process, call)) return true;
  if (cache_ != nullptr && begins_for_cache(process, call)) return true;
  switch (call.kind) {
    case Kind::open:
      will_open(process, call);
      break;
    case Kind::look:
    case Kind::list:
    case Kind::enter:
    case Kind::connect:
      will_look(process, call);
      break;
    case Kind::create:
    case Kind::remove:
    case Kind::rename:
    case Kind::alter:
      will_change(process, call);
      break;
    case Kind::copy:
      will_use(process.channel(call.destination.descriptor), true);
      [[fallthrough]];
    case Kind::read:
    case Kind::write:
      will_use(process.channel(call.place.descriptor), call.kind == Kind::write);
      break;
    case Kind::execute:
      process.next_program =
          classify_program(process, call.place, call.arguments, environment_given(pid, call));
      if (process.next_program.kind != Program::Kind::own) break;
      expect_report(pid, process);
      return false;
    case Kind::clock:
      read_clock(process, process.program.tool.always_reads_clock());
      break;
    case Kind::processor_time:
      read_clock(process, process.program.tool.is_compiler());
      break;
    case Kind::random:
      if (call.size > kUsualRandomBytes) not_cacheable_.raise(MissReason::random, name);
      break;
    case Kind::host_name:
      if (process.program.tool.uses_host_name()) volatile_use_.add(kHostName);
      break;
    case Kind::set_times:
      not_cacheable_.raise(MissReason::sets_times);
      break;
    case Kind::make_socket:
    case Kind::network:
      not_cacheable_.raise(MissReason::network, name);
      break;
    case Kind::link:
    case Kind::debug:
    case Kind::contend:
    case Kind::outside:
    case Kind::unknown:
      met_unknown_call(process, call);
      break;
    default:
      break;
  }
  return true;
}

void CommandWatcher::read_clock(const Process& process, bool is_routine) {
  has_read_clock_ |= is_routine;
  if (!is_routine) not_cacheable_.raise(MissReason::clock, process.program.name);
}

void CommandWatcher::will_use(const Channel& channel, bool writes) {
  using enum Channel::Role;
  if (channel.role == terminal) not_cacheable_.raise(MissReason::terminal);
  if (channel.role == foreign && writes) not_cacheable_.raise(MissReason::inherited_file);
  if (!writes && channel.role != internal && channel.role != file) {
    not_cacheable_.raise(MissReason::input);
  }
}

void CommandWatcher::call_ended(int pid, const SystemCall& call, std::int64_t result) {
  Process& process = processes_.at(pid);
  if (cache_ != nullptr) ended_for_cache(process, call, result);
  if (result < 0) {
    const bool loses_output =
        (result == -EPIPE || result == -EAGAIN) && is_shown(channel_of(process, call).role);
    if (loses_output || is_bad_luck(call, -result)) not_cacheable_.raise(MissReason::failed);
    return;
  }
  for (const std::string& path : process.changed_entries) files_.entry_has_changed(path);
  const auto descriptor = static_cast<int>(result);
  switch (call.kind) {
    case Kind::open:
      process.channel(descriptor) = process.next_channel;
      break;
    case Kind::duplicate:
      process.channel(descriptor) = process.channel(call.place.descriptor);
      break;
    case Kind::make_channel:
    case Kind::make_socket:
      process.channel(descriptor) = {Channel::Role::internal};
      break;
    case Kind::make_pipe:
      for (const int end : pipe_made(pid, call).value_or(std::array{-1, -1})) {
        process.channel(end) = {Channel::Role::internal};
      }
      break;
    case Kind::enter:
      *process.directory = process.next_channel.path;
      break;
    case Kind::terminal_size:
      if (process.program.tool.is_compiler()) {
        has_compiler_asked_for_width_ = true;
      } else if (process.program.tool.uses_terminal_width()) {
        volatile_use_.add(kTerminalWidth);
      }
      break;
    case Kind::execute:
      meter_.count_program();
      process.program = process.next_program;
      process.program.first_process = pid;
      if (process.program.kind == Program::Kind::none) {
        not_cacheable_.raise(MissReason::unknown_program, process.program.name);
      }
      break;
    case Kind::read:
    case Kind::write:
    case Kind::copy:
      if (result > 0) moved_bytes(pid, process, call, static_cast<std::size_t>(result));
      break;
    default:
      break;
  }
}

void CommandWatcher::moved_bytes(int pid, Process& process, const SystemCall& call,
                                 std::size_t count) {
  ToolRun& tool = process.program.tool;
  const bool reads = call.kind == Kind::read;
  const Channel::Role role = channel_of(process, call).role;
  const bool is_name = !reads && tool.family() == Family::mktemp;
  meter_.count_bytes(count);
  // The cache has looked at a compiler's files as they were opened.
  if (reads && cache_ != nullptr && tool.is_compiler() && role == Channel::Role::file &&
      call.place.descriptor > kStandardError) {
    return;
  }
  if (reads ? !tool.runs_its_input() : !is_name && !is_shown(role) && !tool.is_shell()) return;

  const std::optional<std::string> bytes = bytes_moved(pid, call, count);
  if (!bytes) return met_unknown_call(process, call);
  if (reads) {
    tool.read_input(*bytes);
    if (cache_ != nullptr && tool.is_shell()) cache_->show_to_shell(*bytes);
    return take_findings_of(tool);
  }
  if (tool.is_shell()) {
    tool.wrote(*bytes);
    if (cache_ != nullptr) shell_wrote_for_cache(process.program, *bytes);
    take_findings_of(tool);
  }
  if (is_name) chance_words_.emplace_back(file_part(trim(*bytes)));
  add_output(output_, role, *bytes);
}

void CommandWatcher::add_output(Transcript& transcript, Channel::Role role, std::string_view text) {
  if (!is_shown(role)) return;
  transcript.add(role == Channel::Role::out ? Stream::out : Stream::err, text);
  output_size_ += text.size();
  if (output_size_ > kLargestOutput) not_cacheable_.raise(MissReason::too_much_output);
}

void CommandWatcher::process_stopped() {
  const TraceMeter::Verdict verdict = meter_.count_stop(files_.size());
  if (verdict == TraceMeter::Verdict::too_many_calls ||
      (cache_ != nullptr && meter_.is_endless(files_.size()))) {
    not_cacheable_.raise(MissReason::too_many_calls);
  }
  if (verdict != TraceMeter::Verdict::over_budget) return;
  is_over_budget_ = true;
  not_cacheable_.raise(MissReason::over_budget);
}

void CommandWatcher::trace_failed(Trouble trouble, std::string_view detail) {
  if (trouble == Trouble::not_allowed) {
    return not_cacheable_.raise(MissReason::cannot_trace, detail);
  }
  not_cacheable_.raise(trouble == Trouble::survivor ? MissReason::survivor : MissReason::failed);
}

void CommandWatcher::add_report(const SubMake& sub_make, std::string_view bytes, Record& record) {
  std::optional<Report> report = Report::decode(bytes);
  if (!report) return not_cacheable_.raise(MissReason::no_report);
  why_sub_make_ran_.raise(report->why_it_ran);
  not_cacheable_.raise(report->record.not_cacheable);
  if (report->record.day != 0) has_read_clock_ = can_make_date_ = true;
  volatile_use_.add(report->record.volatile_use);
  record.duration += report->record.duration;
  files_.add(std::move(report->way_in));
  files_.add(std::move(report->record.footprint));
  for (const Transcript::Piece& piece : report->record.output.pieces) {
    add_output(record.output, piece.stream == Stream::out ? sub_make.out : sub_make.err,
               piece.text);
  }
}

Record CommandWatcher::finish(const std::map<int, std::string>& reports) {
  Record record{.has_sub_make = !sub_makes_.empty()};
  for (const SubMake& sub_make : sub_makes_) {
    record.output.add(sub_make.output_before);
    const auto report = reports.find(sub_make.pid);
    add_report(sub_make, report != reports.end() ? report->second : std::string_view(), record);
  }
  record.output.add(output_);

  if (may_show_process_id_) {
    for (const auto& [pid, process] : processes_) chance_words_.push_back(std::to_string(pid));
  }
  const std::string printed =
      record.output.text_of(Stream::out) + record.output.text_of(Stream::err);
  for (const std::string& word : chance_words_) {
    if (!word.empty() && contains(printed, word)) not_cacheable_.raise(MissReason::output_varies);
  }
  if (has_compiler_asked_for_width_ && !printed.empty()) volatile_use_.add(kTerminalWidth);
  if (cache_ != nullptr) finish_for_cache();
  record.not_cacheable = not_cacheable_;
  record.not_cacheable.raise(against_record_);
  record.footprint = files_.finish();
  record.day = has_read_clock_ && can_make_date_ ? start_day_ : 0;
  record.volatile_use = volatile_use_;
  record.trace_cost = meter_.finish();
  return record;
}

}  // namespace mk2ninja

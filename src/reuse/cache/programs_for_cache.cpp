// What a CommandWatcher tells the cache of programs, and how closely it follows each.
#include "../command_watcher.h"
#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/command/invocation.h"

namespace mk2ninja {
namespace {

bool starts_with_any(std::string_view word, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [word](auto start) { return word.starts_with(start); });
}

/// A compiler then records its directory, perhaps in a form that no search would find.
bool records_directory(const Strings& arguments, const std::string& tree) {
  const auto is_mapped = [&tree](const std::string& word) {
    return without_prefix_map(word, tree) != word;
  };
  const bool has_map = std::ranges::any_of(arguments, is_mapped);
  return std::ranges::any_of(arguments, [has_map](const std::string& word) {
    return starts_with_any(word, {"-flto", "-fprofile", "-ftest-coverage", "--coverage"}) ||
           (!has_map && word != "-g0" && starts_with_any(word, {"-g", "--gdwarf", "-Wa,-g"}));
  });
}

/// GCC opens a system header by its real path if that is shorter, so only `readlink` shows a link.
bool names_system_headers(const Strings& arguments, const Strings& environment) {
  const auto is_option = [](const std::string& word) {
    return starts_with_any(word, {"-isystem", "-idirafter", "-isysroot", "-iwithprefix"});
  };
  const auto is_variable = [](const std::string& entry) {
    return contains(entry, "_INCLUDE_PATH=");
  };
  return std::ranges::any_of(arguments, is_option) || std::ranges::any_of(environment, is_variable);
}

/// Whether libtool is to compile or link with GCC or Clang. A launcher only passes a link on.
bool starts_only_tools(const Strings& arguments, const Strings& environment) {
  const auto is_operand = [](const std::string& word) { return !word.starts_with('-'); };
  const auto script = std::ranges::find_if(arguments.begin() + 1, arguments.end(), is_operand);
  if (script == arguments.end()) return false;
  const auto compiler = std::ranges::find_if(script + 1, arguments.end(), is_operand);
  if (compiler == arguments.end()) return false;
  const auto file = find_program({.arguments = {*compiler}, .environment = environment}, {});
  const std::string path = file ? real_path(*file).value_or("") : "";
  const ProgramRow* row = find_row_for_file(path);
  const bool is_driver = row != nullptr && row->operands == Operands::compiled;
  if (has(arguments, "--mode=link")) {
    return is_driver || Launcher::named(file_part(path)) != nullptr;
  }
  return is_driver && has(arguments, "--mode=compile");
}

}  // namespace

CommandWatcher::Program CommandWatcher::admit_unknown(const Place& place, const Strings& arguments,
                                                      const NotCacheable& why) {
  against_record_.raise(why);
  if (!cache_->allows_unknown_programs || place.now.is_privileged()) {
    not_cacheable_.raise(why);
    return {};
  }
  cache_->runs_unknown_program = true;
  volatile_use_.add_all();
  return {.kind = Program::Kind::unknown,
          .name = std::string(file_part(place.path)),
          .is_trusted =
              cache_->trusted.matches(place.path) || cache_->trusted.matches(join(arguments, " "))};
}

// Under a goal such as `check`, a script is no less a test than a binary is.
void CommandWatcher::note_script(const Place& script) {
  if (!files_.is_in_tree(script.path) || find_row(file_part(script.path)) != nullptr) return;
  cache_->runs_unknown_program = true;
  if (!cache_->allows_unknown_programs) {
    not_cacheable_.raise(MissReason::built_program, script.path);
  }
}

void CommandWatcher::prepare_for_cache(Program& program, const Program& parent,
                                       const Strings& arguments, const Strings& environment) {
  const ToolRun& tool = program.tool;
  // The words of a known tool may only mention the program that the user means.
  program.is_trusted |=
      parent.is_trusted ||
      (program.kind == Program::Kind::tool &&
       cache_->trusted.matches(tool.script().empty() ? program.name : tool.script()));
  if (program.is_trusted) {
    program.tool.trust();
    against_record_.raise(MissReason::clock, program.name);
  }
  const bool continues = (parent.tool.is_compiler() || parent.launcher != nullptr) &&
                         (tool.is_compiler() || program.launcher != nullptr);
  program.id = continues ? parent.id : ++programs_begun_;
  cache_->runs_archiver |= tool.has(kStampsArchive);
  if (tool.is_compiler() || program.launcher != nullptr) {
    cache_->depends_on_tree |= !continues && records_directory(arguments, cache_->tree);
    for (const std::string& word : arguments) {
      if (word.starts_with('/')) cache_->header_directories.emplace(parent_directory(word));
    }
  }
  if (program.launcher != nullptr) {
    program.output = as_compiler_call(arguments, 0).last_value_of(Meaning::output);
  }
  program.shortcut = choose_shortcut(program, parent, arguments, environment);
  cache_->runs_libtool |= tool.runs_libtool();
  for (const std::string& word : arguments) {
    if (tool.is_shell()) cache_->show_to_shell(without_prefix_map(word, cache_->tree));
    const bool computes = tool.is_shell() && contains(word, "$((") && contains(word, "$$");
    if (computes || (!program.tool.is_compiler() && is_process_id(word))) {
      cache_->not_storable.raise(MissReason::process_id, program.name);
    }
  }
  if (!tool.is_shell()) return;
  // A script may come in a variable. The key has the path of the tree in those that have it.
  for (const std::string_view entry : environment) {
    if (!contains(entry, cache_->tree)) cache_->show_to_shell(entry.substr(entry.find('=') + 1));
  }
}

TraceListener::Shortcut CommandWatcher::choose_shortcut(const Program& program,
                                                        const Program& parent,
                                                        const Strings& arguments,
                                                        const Strings& environment) const {
  const ToolRun& tool = program.tool;
  const bool needs_readlink =
      (tool.reads_headers() || tool.runs_libtool()) && names_system_headers(arguments, environment);
  if (tool.has(kLeaf) || tool.is_compiler()) {
    return {true, tool.has(kLeaf) || tool.is_driver(), needs_readlink};
  }
  if (tool.runs_libtool()) {
    return {true, starts_only_tools(arguments, environment), needs_readlink};
  }
  const bool is_plain_utility = program.kind == Program::Kind::tool &&
                                program.launcher == nullptr && tool.family() == Family::plain &&
                                !tool.sees_stamps(false);
  return {is_plain_utility && parent.tool.runs_libtool()};
}

bool CommandWatcher::is_process_id(std::string_view word) const {
  return cache_->chance_numbers.contains(word);
}

TraceListener::Shortcut CommandWatcher::shortcut_for(int pid) {
  return processes_.at(pid).program.shortcut;
}

bool CommandWatcher::needs_end(int pid, const SystemCall& call) const {
  using enum SystemCall::Kind;
  const Process& process = processes_.at(pid);
  const ToolRun& tool = process.program.tool;
  switch (call.kind) {
    case open:
      // No call that we hear of would use the descriptor of a header or of a library.
      return call.writes || !call.may_read ||
             (process.opens_what_is_there && !tool.has(kLeaf) &&
              !guess::is_shared_library(process.next_channel.path));
    case read:
      return tool.runs_its_input() && !tool.runs_libtool();
    case write:
      return channel_of(process, call).role != Channel::Role::internal;
    case clock:
    case stopwatch:
    case processor_time:
    case process_id:
    case random:
      return false;
    default:
      return true;
  }
}

// Shells and compilers check the path by which they have come here, and learn nothing from that.
bool CommandWatcher::only_checks_own_way(const Process& process, const SystemCall& call) const {
  const ToolRun& tool = process.program.tool;
  const std::string& path = call.place.path;
  if (call.kind != SystemCall::Kind::look || !files_.is_in_tree(path)) return false;
  if (call.reads_link) {
    return tool.is_compiler() && !tool.has(kLeaf) && tool.family() != Family::clang;
  }
  return (tool.is_shell() || tool.is_compiler()) && !tool.sees_stamps(true) &&
         is_within(*process.directory, path);
}

/// Returns whether the call has been dealt with.
bool CommandWatcher::begins_for_cache(Process& process, const SystemCall& call) {
  using enum SystemCall::Kind;
  Program& program = process.program;
  const bool is_unknown = program.kind == Program::Kind::unknown;
  const auto rule_out = [&](MissReason reason) {
    if (program.is_unknown_and_untrusted()) not_cacheable_.raise(reason, program.name);
    return is_unknown || program.is_trusted;
  };
  if (program.tool.sees_own_process_id()) {
    cache_->chance_numbers.insert(
        std::to_string(cache_->names_other_process ? process.id : program.first_process));
  }
  // What it writes through the new descriptor would not show.
  if (program.shortcut.is_taken && !program.tool.is_shell() && call.kind == duplicate &&
      is_shown(process.channel(call.place.descriptor).role) &&
      static_cast<unsigned>(call.destination.descriptor) > kStandardError) {
    met_unknown_call(process, call);
  }
  switch (call.kind) {
    case clock:
    case stopwatch:
    case processor_time:
      return rule_out(MissReason::clock);
    case process_id:
      return rule_out(MissReason::process_id);
    case random:
      // The C library's allocator begins with this one call.
      if (call.size == sizeof(std::uint64_t) && call.never_blocks &&
          !std::exchange(program.has_seeded_allocator, true)) {
        return true;
      }
      return rule_out(MissReason::random);
    case working_directory:
      cache_->depends_on_tree |= !program.tool.has(kIgnoresDirectory);
      return true;
    case link:
    case set_times:
      against_record_.raise(MissReason::sets_times);
      if (call.sets_own_time) not_cacheable_.raise(MissReason::sets_times);
      will_change(process, call);
      return true;
    case alter:
      if (is_unknown && contains(name_of(call), "xattr")) met_unknown_call(process, call);
      return false;
    default:
      if (program.is_unknown_and_untrusted() && call.kind == look && name_of(call) == "statfs") {
        met_unknown_call(process, call);
      }
      return only_checks_own_way(process, call);
  }
}

void CommandWatcher::shell_wrote_for_cache(const Program& shell, std::string_view text) {
  if (shell.tool.sees_own_process_id() &&
      has_number(text, [this](std::string_view number) { return is_process_id(number); })) {
    cache_->not_storable.raise(MissReason::process_id, shell.name);
  }
}

void CommandWatcher::finish_for_cache() {
  if (cache_->runs_libtool) keep_folders_of_libtool();
  cache_->not_storable.raise(not_cacheable_);
  cache_->depends_on_tree |= files_.has_crossed_border_of_tree() || cache_->runs_libtool;
  for (const std::string& word : chance_words_) {
    if (!word.empty() && !parse_integer(word)) cache_->chance_names.push_back(word);
  }
}

}  // namespace mk2ninja

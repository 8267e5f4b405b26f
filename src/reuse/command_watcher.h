#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "cache/cache_trace.h"
#include "launchers.h"
#include "mk2ninja/reuse/footprint.h"
#include "mk2ninja/reuse/record.h"
#include "mk2ninja/reuse/tool_run.h"
#include "mk2ninja/reuse/trace_budget.h"
#include "mk2ninja/trace/tracer.h"

namespace mk2ninja {

/// Turns the system calls of one command into a record. It has seen enough at the first thing
/// that keeps the command from being skipped, other than a change to a file.
///
/// command_watcher.cpp follows the processes and their output, and watched_files.cpp their files.
/// launchers.cpp takes out what only ccache and its like have a use for. For the cache it goes on
/// through more than a record allows, and cache/programs_for_cache.cpp and
/// cache/files_for_cache.cpp tell that what it sees.
class CommandWatcher final : public TraceListener {
 public:
  /// `cache` may be null. Without `wants_record`, the result serves only that.
  CommandWatcher(const std::string& state_folder, const std::string& directory,
                 const Launch& launch, TraceMeter meter, CacheTrace* cache = nullptr,
                 bool wants_record = true);

  /// Returns the file to start under the tracer, or nothing if the command is to run without one.
  std::optional<std::string> program_to_trace() const;
  /// `reports` are those of the sub-makes, by process id. The caller has yet to compare the
  /// footprint with the disk.
  Record finish(const std::map<int, std::string>& reports);
  /// Whether it had a process id or a made-up name at hand.
  bool may_depend_on_chance() const { return may_show_process_id_ || may_depend_on_chance_; }
  /// Why a sub-make was not replayed, after `finish`.
  const NotCacheable& why_sub_make_ran() const { return why_sub_make_ran_; }

  bool takes_shortcuts() const override { return cache_ != nullptr; }
  Shortcut shortcut_for(int pid) override;
  void command_started(int pid) override;
  void process_started(int pid, int parent, const SystemCall& call) override;
  bool call_begins(int pid, const SystemCall& call) override;
  bool needs_end(int pid, const SystemCall& call) const override;
  void call_ended(int pid, const SystemCall& call, std::int64_t result) override;
  void process_stopped() override;
  void trace_failed(Trouble trouble, std::string_view detail) override;
  bool has_seen_enough() const override {
    const bool serves_record = wants_record_ && !against_record_;
    return is_over_budget_ || not_cacheable_.rules_out_make_record() ||
           (!serves_record && cache_->not_storable);
  }

 private:
  /// What a descriptor leads to. We ignore `close`, since whatever takes the number next replaces
  /// the entry.
  struct Channel {
    enum class Role : std::uint8_t { foreign, out, err, terminal, internal, file };
    Role role = Role::foreign;
    std::string path;
    bool is_only_written = false;
    const FootprintFile* appended_file = nullptr;
  };
  using Channels = std::unordered_map<int, Channel>;

  struct Program {
    enum class Kind : std::uint8_t { none, tool, own, unknown };
    Kind kind = Kind::none;
    std::string name;
    ToolRun tool;
    const Launcher* launcher = nullptr;  ///< Set if the tool is one, and acts as one.

    // Only the cache has a use for these.
    bool is_trusted = false;
    bool may_call_stat = true;
    bool has_seeded_allocator = false;
    Shortcut shortcut;
    int first_process = 0;  ///< What `$$` gives in a shell.
    int id = 0;             ///< The parts of one compiler share theirs.
    std::string output;     ///< What a launcher is to make.

    bool is_unknown_and_untrusted() const { return kind == Kind::unknown && !is_trusted; }
    /// Whether it may go by a file's stamp where the content is what counts. ccache remembers
    /// hashes.
    bool reads_by_asking() const {
      return launcher != nullptr || (tool.has(kComparesFiles) && !tool.overwrites());
    }
    /// Whether its only use for random numbers is to name temporary files.
    bool draws_only_names() const {
      return launcher != nullptr || tool.family() == Family::clang || is_trusted;
    }
  };

  struct Process {
    std::shared_ptr<Channels> channels;
    std::shared_ptr<std::string> directory;
    Program program;
    int id = 0;

    // What the call under way brings about if it succeeds.
    Program next_program;
    Channel next_channel;
    bool opens_what_is_there = false;
    Strings changed_entries;
    std::vector<FileWrite> writes;
    /// What its last call has found, if that only asked about a file.
    Place last_asked;

    Channel& channel(int descriptor) const { return (*channels)[descriptor]; }
  };

  struct SubMake {
    int pid = 0;
    Channel::Role out = Channel::Role::out;
    Channel::Role err = Channel::Role::err;
    Transcript output_before;
  };

  static bool is_shown(Channel::Role role) {
    return role == Channel::Role::out || role == Channel::Role::err;
  }
  /// Whether the times, size or inode that this call gives can show in the tool's result.
  static bool shows_stamp(const ToolRun& tool, const SystemCall& call, const Place& place);
  /// The channel that a call reads or writes. For a copy, it is the destination.
  static Channel& channel_of(const Process& process, const SystemCall& call) {
    return process.channel(
        (call.kind == SystemCall::Kind::copy ? call.destination : call.place).descriptor);
  }

  Program classify_program(const Process& process, const SystemCall::Path& file, Strings arguments,
                           const Strings& environment, int depth = 0);
  /// It expands the response files among a compiler's arguments.
  Program classify_binary(const Process& process, const Place& place, Strings& arguments,
                          const Strings& environment);
  void expand_response_files(const Process& process, Strings& arguments);
  void take_findings_of(const ToolRun& tool);
  void expect_report(int pid, const Process& process);
  /// `is_routine` means that the program reads it on every start, whether or not it needs it.
  void read_clock(const Process& process, bool is_routine);
  void will_use(const Channel& channel, bool writes);
  void met_unknown_call(const Process& process, const SystemCall& call);
  void moved_bytes(int pid, Process& process, const SystemCall& call, std::size_t count);
  void add_output(Transcript& transcript, Channel::Role role, std::string_view text);
  void add_report(const SubMake& sub_make, std::string_view bytes, Record& record);

  Place find(const Process& process, const SystemCall::Path& place);
  void use_system_file(const Process& process, const Place& place);
  static bool asks_about_own_channel(const Process& process, const SystemCall& call,
                                     const Place& place);
  void will_look(Process& process, const SystemCall& call);
  void may_compare(const Place& first, const Place& second);
  void will_open(Process& process, const SystemCall& call);
  void will_open_file(Process& process, const SystemCall& call, const Place& place);
  void will_change(Process& process, const SystemCall& call);
  void will_write(Process& process, const Place& place, bool changes_entry);

  static std::optional<std::string> own_path_of_launcher(const Process& process,
                                                         const SystemCall::Path& place);
  bool takes_as_housekeeping(Process& process, const SystemCall& call);
  bool takes_as_own_file(Process& process, const SystemCall& call);
  void look_for_date_in(const Place& place);

  Program admit_unknown(const Place& place, const Strings& arguments, const NotCacheable& why);
  void note_script(const Place& script);
  void prepare_for_cache(Program& program, const Program& parent, const Strings& arguments,
                         const Strings& environment);
  Shortcut choose_shortcut(const Program& program, const Program& parent, const Strings& arguments,
                           const Strings& environment) const;
  bool is_process_id(std::string_view word) const;
  bool only_checks_own_way(const Process& process, const SystemCall& call) const;
  bool begins_for_cache(Process& process, const SystemCall& call);
  void looks_for_cache(const Process& process, const SystemCall& call, const Place& place);
  void opens_to_read_for_cache(Process& process, const SystemCall& call, const Place& place);
  void check_way_to_header(const SystemCall& call, const Place& place);
  void opens_to_write_for_cache(Process& process, const SystemCall& call, const Place& place);
  void changes_for_cache(Process& process, const SystemCall& call, const Place& place,
                         const Place& destination);
  void expect_write(Process& process, FileWrite write);
  void ended_for_cache(Process& process, const SystemCall& call, std::int64_t result);
  void shell_wrote_for_cache(const Program& shell, std::string_view text);
  void keep_folders_of_libtool();
  void finish_for_cache();

  CacheTrace* cache_;
  bool wants_record_;
  int programs_begun_ = 0;
  FootprintWriter files_;
  TraceMeter meter_;
  bool is_over_budget_ = false;
  VolatileUse volatile_use_;
  Process root_;
  std::string root_file_;
  std::unordered_map<int, Process> processes_;
  std::vector<SubMake> sub_makes_;
  Transcript output_;
  std::size_t output_size_ = 0;
  /// Process ids and temporary names. Output that holds one of them would differ in the next run.
  Strings chance_words_;
  NotCacheable not_cacheable_;
  NotCacheable against_record_;  ///< The cache can live with this one.
  NotCacheable why_sub_make_ran_;
  std::uint32_t start_day_;
  /// A tool has read the clock without a sign of using it, so its result shows at most the date.
  bool has_read_clock_ = false;
  /// It has opened a time zone's file, or a source has asked for the date.
  bool can_make_date_ = false;
  bool has_compiler_asked_for_width_ = false;
  bool may_show_process_id_ = false;
  bool may_depend_on_chance_ = false;
};

}  // namespace mk2ninja

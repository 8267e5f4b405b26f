// Turns the system calls of one recipe into a trace.
//
//     out: in ; mkdir -p d && cp in d/t && mv d/t out      It ensures d, reads `in`, writes and
//                                                          removes d/t, and writes `out`.
#pragma once

#include <memory>

#include "mk2ninja/os/system.h"
#include "mk2ninja/trace/tracer.h"
#include "trace_writer.h"

namespace mk2ninja {

/// This variable leads each sub-make of an audit to the log. It is set nowhere else.
inline constexpr std::string_view kAuditVariable = "MK2NINJA_AUDIT";

/// It hears of the recipe's commands one after another. It lets go of sub-makes, which keep their
/// own log.
class RecipeWatcher final : public TraceListener {
 public:
  TraceWriter& files() { return files_; }
  RecipeTrace finish(const std::string& tree, Time audit_start);

  Interest interest() const override { return Interest::files; }
  bool allows_filter(const std::string& program) const override;
  void command_started(int pid) override;
  void process_started(int pid, int parent, const SystemCall& call) override;
  bool call_begins(int pid, const SystemCall& call) override;
  void call_ended(int pid, const SystemCall& call, std::int64_t result) override;
  void trace_failed(Trouble trouble, std::string_view detail) override;
  bool has_seen_enough() const override { return false; }

 private:
  struct Process {
    std::shared_ptr<const StartedProgram> program = std::make_shared<StartedProgram>();
    std::string last_asked_for;

    // These are the paths of the call that is under way.
    ResolvedPath place;
    ResolvedPath destination;
  };

  ResolvedPath resolve(int pid, const SystemCall::Path& place);
  bool will_execute(int pid, const Process& process, const SystemCall& call);
  void has_looked(Process& process);
  void has_opened(Process& process, const SystemCall& call);
  void has_succeeded(Process& process, const SystemCall& call);
  void has_failed(Process& process, const SystemCall& call, std::int64_t error);
  void note_blind_spot(BlindSpot::Cause cause, std::string_view detail);
  void note_unknown_call(const Process& process, const SystemCall& call);

  TraceWriter files_;
  std::unordered_map<int, Process> processes_;
  BlindSpot blind_spot_;
  const std::string own_program_ = program_path();
};

}  // namespace mk2ninja

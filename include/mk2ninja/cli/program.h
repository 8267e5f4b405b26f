// The top-level flows. `main_program` reads the command line, runs one of them, and cleans up.
#pragma once

#include <memory>
#include <new>
#include <string>

#include "mk2ninja/cli/command_line.h"
#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/reuse/make_step.h"

namespace mk2ninja {

struct Translation;

inline constexpr std::string_view kOwnTerminal = "/dev/tty";

/// What a flow works with. It outlives the flow, so that an error can be followed by cleaning up.
class Program {
 public:
  Runtime runtime;
  std::unique_ptr<Session> session;
  CommandLine command_line;
  /// Set if all that this process does is one step, which may be recorded and later skipped.
  std::optional<MakeStep> call;
  /// This process does all the work of a build, itself or through its sub-makes.
  bool leads_build = false;
  /// `--why` or `--timeline` is to follow the flow, even if that fails.
  bool reports_history = false;
  /// Both are set while we are the command of an edge.
  std::optional<Layout> edge_layout;
  std::unique_ptr<EdgeOutput> edge_output;

  /// Makes an object that is never freed. For a large one, that would only delay our end.
  template <typename T, typename... Arguments>
  T& retain(Arguments&&... arguments) {
    auto object = std::make_shared<T>(std::forward<Arguments>(arguments)...);
    retained_.push_back(object);
    return *object;
  }
  /// Keeps the present session in the same way, for objects that still refer to it.
  void retain_session() { retained_.emplace_back(std::move(session)); }
  Session& new_session() {
    return *(session = std::make_unique<Session>(runtime.context, runtime.setup));
  }
  /// Changes to the directory that `command_line` names. Returns each -C as an absolute path.
  Strings change_directories();
  /// Looks for a manifest of ours here and in each directory above, and changes to the one that has
  /// it. Throws if there is none.
  Settings go_to_saved_call() const;
  /// Puts the options of `command_line` in force. Call it after `change_directories`.
  void take_options();
  /// Sets MAKE_TERMOUT and MAKE_TERMERR. `name_of` gives an empty text if there is no terminal.
  void describe_terminals(const std::function<std::string(int descriptor)>& name_of);
  /// The same for our own output, or for that of Ninja. The name is the same at every terminal.
  void describe_terminals_of(const std::optional<ProcessView>& ninja);
  /// Changes directories and takes the options, for a translation or one of its edges. These are
  /// always the top of a build, whatever MAKELEVEL says. Returns the number of jobs that was asked
  /// for.
  std::optional<int> enter_tree();

 private:
  std::vector<std::shared_ptr<void>> retained_;
};

/// `mk2ninja --run` and `mk2ninja-make`.
ExitCode run_make(Program& program, const Strings& words);
/// `mk2ninja --show`.
ExitCode show_saved_call(Program& program);
/// `mk2ninja --cache-clear`.
ExitCode clear_cache(Program& program);
/// The calls that keep the compile database, which we write into the recipe lines that we start.
ExitCode serve_compile_call(Program& program, const Strings& arguments);
/// `mk2ninja --audit`.
ExitCode audit(Program& program, const Strings& words);
/// `mk2ninja`, with or without `--explain`, `--graph` and `--stats`.
ExitCode translate(Program& program);
/// `--why` and `--timeline`, alone or after another flow.
void report_history(Program& program);
/// For `--stats`. It is empty if no build is known.
std::string report_times_of_last_build(Program& program);
/// `mk2ninja --edge`: the calls that a manifest makes.
ExitCode run_edge(Program& program, const Strings& words);

/// Says which built files a translation has left with outdated commands, if any. Returns whether.
bool tell_of_changed_commands(const Translation& translation);

/// All of the program. `words` starts with the name that it was called by.
int main_program(const Strings& words);

/// Runs one step, and turns whatever ends it early into a message and an exit code.
template <typename Step>
ExitCode reporting_errors(Console& console, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    console.report(error);
  } catch (const Stop& stop) {
    return stop.code;
  } catch (const std::bad_alloc&) {
    console.report(Error("virtual memory exhausted"));
  } catch (const std::exception& error) {
    console.report(Error(error.what()));
  }
  return ExitCode::failure;
}

}  // namespace mk2ninja

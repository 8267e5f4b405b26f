#include "compile_calls.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/compdb/compile_notes.h"
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/compdb/sub_make_listing.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

bool has_unknown_text(const Strings& words) {
  return std::any_of(words.begin(), words.end(),
                     [](const std::string& word) { return contains(word, kUnknownText); });
}

/// It never fails, so that the line that has called it goes on to its other sub-makes.
void list_as_sub_make(Program& program, Strings words) {
  Runtime& runtime = program.runtime;
  ListingCall call = ListingCall::take_from(words);
  call.is_partial |= has_unknown_text(words) || has_unknown_text(runtime.environment.for_child({}));
  std::string directory = current_directory();
  try {
    program.command_line = parse_command_line(words, runtime.environment, true);
    MakeOptions& options = program.command_line.make;
    if (options.help || options.version) return;
    options.print_database = false;
    for (const std::string& each : options.directories) directory = join_path(directory, each);
    if (!is_directory(directory)) throw Error("the directory is not there yet");
    program.change_directories();
    runtime.reuse.ask_for(ReuseMode::off);
    TreeSettings tree = TreeSettings::from(runtime.environment);
    tree.state_folder = call.state_folder;
    tree.compile_database = call.compile_database;
    runtime.adopt(std::move(tree));
    program.take_options();
    list_goals(program.new_session(), call);
  } catch (const Error& error) {
    const std::string place = error.location() ? error.location().str() + ": " : "";
    note_unlisted(call, directory, place + error.what());
  } catch (const UsageError& error) {
    note_unlisted(call, directory, error.what());
  } catch (const Stop&) {
    note_unlisted(call, directory, "its makefiles cannot be read");
  }
}

}  // namespace

bool is_compile_call(const Strings& arguments) {
  return !arguments.empty() && is_one_of(arguments[0], {kNoteCompileOption, kListCompilesOption});
}

ExitCode serve_compile_call(Program& program, const Strings& arguments) {
  Strings words(arguments.begin() + 1, arguments.end());
  if (arguments[0] == kNoteCompileOption) {
    note_compile(words);
  } else {
    list_as_sub_make(program, std::move(words));
  }
  return ExitCode::success;
}

}  // namespace mk2ninja

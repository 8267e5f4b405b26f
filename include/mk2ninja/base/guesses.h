// All that we conclude from a name alone: of a file, a program, a target or a variable.
//
// Each function asks one table in guesses.cpp, so adding a name is adding a row. Each says what a
// wrong answer costs. That should be time or a line of output, never a wrong result. The few that
// can cost more are marked "Risk", and a row for one of those needs a second thought.
//
// What a program does with its arguments is no guess: command/program_table.cpp has that.
//
// What make or POSIX lays down, such as the directives or the shell's keywords, is no guess.
#pragma once

#include <span>
#include <string_view>

#include "mk2ninja/base/text.h"

/// A parameter that is called `program` is a name without its directory.
namespace mk2ninja::guess {

// Files

/// Objects are taken to be independent of each other. A wrong no costs parallel work and a label.
/// Risk: after a wrong yes, such goals run side by side although no `-j` was given, and `--ordered`
/// adds no wait between them.
bool is_object_file(std::string_view path);
/// After a wrong no the compile is an unknown command, which costs time and may cost its entry in
/// the compile database. Risk: after a wrong yes, `--ordered` does not wait for the file's recipe.
bool is_source_file(std::string_view path);

/// A file that sources include. Risk: `--why` words its answer less well.
bool is_header_file(std::string_view path);

/// Whether a compile of this source needs nothing that another writes, as a Fortran compile needs
/// modules. A wrong no costs time. Risk: after a wrong yes, the compiles of a `.NOTPARALLEL`
/// makefile run one at a time but in another order, and one may fail.
bool compiles_in_any_order(std::string_view source);
/// Whether an included file that is missing would only add prerequisites. A wrong no costs a
/// warning. After a wrong yes, the compile database may be inexact until the first build.
bool is_depfile(std::string_view path);
/// Such a file is not searched for `__TIME__` when Clang opens it. A wrong no costs time. Risk:
/// after a wrong yes, a command that compiles the time into its output may be skipped that day.
bool is_shared_library(std::string_view path);
/// Whether the C library opens this file to turn a time into a date. A wrong yes costs time. Risk:
/// after a wrong no, a step that shows the date may be skipped on a later day.
bool is_time_zone_file(std::string_view path);
/// Whether the C library opens this file for a locale. A wrong no costs time. Risk: after a wrong
/// yes, a command that shows the file's time may be restored although that is another.
bool is_locale_file(std::string_view path);

/// Whether the directory is for caches or temporary files. An audit takes nothing there for a
/// source, so a wrong yes costs a missed finding, and a wrong no a needless one.
bool is_scratch_folder(std::string_view path);

/// Whether it is a cache that many jobs may use at once. An audit reports no race in it. The costs
/// are the same.
bool is_shared_cache(std::string_view path);

/// Whether the path is where compilers and their libraries are installed. An audit drops such a
/// file unless the build writes it, so a wrong yes costs a missed finding, and a wrong no memory.
bool is_system_file(std::string_view path);

// Compilers and what stands around them

/// It may have a machine's prefix and a version. A wrong no costs time and a label. Risk: a
/// compiler that is given a source or an object is trusted to write only its output and its
/// depfile. If another program rewrites a file that make would look at after a `.WAIT`, the change
/// is noticed one build late. Its command is also shown in full if it fails, although it was
/// silent.
bool is_compiler(std::string_view path);
/// Whether libtool takes this option for its own from among the compiler's. A wrong answer costs a
/// wrong option in the compile database.
bool is_libtool_option(std::string_view option);
/// Whether the program's arguments may name a compiler that it does not start as they stand. A
/// wrong yes costs time and an entry of the compile database. A wrong no invents an entry.
bool only_mentions_commands(std::string_view program);
/// Whether a word that the shell has yet to expand, such as `$CC`, may come to a compiler. A wrong
/// yes costs a shell, and a wrong no an entry of the compile database.
bool may_expand_to_compiler(std::string_view word);
/// A wrong no costs time and a label. A wrong yes has the risk of `is_compiler`: an archiver is
/// trusted to write only its archive.
bool is_archiver(std::string_view program);
/// A wrong answer costs a label.
bool is_linker(std::string_view program);
/// Whether this argument has libtool or CMake link. A wrong answer costs a label.
bool asks_for_link(std::string_view argument);

// Other programs

/// A wrong no costs what it does for `is_build_tool`, and the make's entries in the compile
/// database until the first build. After a wrong yes, that database may get entries too many.
bool is_make(std::string_view program);
/// Whether a shell would expand this word to make. A wrong answer costs those entries too.
bool expands_to_make(std::string_view word);
/// Whether the program runs jobs of its own, and so should share our job slots. A wrong yes costs
/// time. After a wrong no it may get no jobserver, and its output comes only when it has ended.
bool is_build_tool(std::string_view program);
/// A quick test that spares the lexing of most lines. False only if no build tool is named.
bool mentions_build_tool(std::string_view line);
/// Whether we act as make when we are called by this name. A wrong answer shows at once, since the
/// call then translates where it should build, or the reverse.
bool is_our_name_as_make(std::string_view program);
/// Whether it is worth asking the disk if this is our own program. A wrong answer costs time.
bool may_be_our_name(std::string_view program);
/// After a wrong no, the program's file is searched for a text that only Ninja has, which costs
/// time. Risk: after a wrong yes, its arguments are taken for goals.
bool is_ninja(std::string_view program);
/// A wrong answer costs an audit a finding. Where a shell stands between Ninja and us, a wrong no
/// hides Ninja's arguments, so that its edges take the slow way.
bool is_shell(std::string_view program);
/// Whether the word after its `-c` is a line of shell. A wrong answer costs the hint at a race.
bool may_be_shell(std::string_view program);
/// Whether the program may ask the user something. A wrong yes keeps other jobs' output waiting.
/// After a wrong no, a prompt on the standard output shows only when the command has ended.
bool may_prompt(std::string_view program);
/// A quick test that spares the lexing of most lines. False only if no such program is named.
bool mentions_prompting_program(std::string_view line);
/// Whether the program only tells how to use an installed library, as `sdl2-config` does. A wrong
/// no costs time. Risk: after a wrong yes, a `$(shell)` call that a makefile has put off until a
/// recipe needs it runs before the build, and even if no recipe does.
bool is_toolchain_query(std::string_view program);
/// Whether the program's listings say nothing about what it wants from a directory. A wrong yes
/// costs an audit a missed finding, and a wrong no a needless one.
bool lists_only_to_search(std::string_view program);
/// Whether the command removes files that it does not name, such as our state folder. A wrong yes
/// costs time. Risk: after a wrong no, a later recipe of the same build fails for want of that.
bool sweeps_tree(const Strings& words);

// Targets

/// Whether the goal must be done before the next is begun, even under `-j`. A wrong yes costs time.
/// After a wrong no it races with the other goals, as it does under `make -j`.
bool is_cleaning_goal(std::string_view goal);
/// Whether a script in this target's recipe may sweep the tree. The costs are those of
/// `sweeps_tree`.
bool may_sweep_tree(std::string_view target);

// Variables of the environment

/// Whether a login or a terminal sets the variable, and not someone who wants another build. A
/// wrong no costs a needless line of output. Risk: after a wrong yes, its value is not masked where
/// a silent command is shown.
bool is_ambient(std::string_view variable);
/// Whether each terminal, login, CI job or commit has its own value. It then counts only for a step
/// that names it. A wrong no costs time. Risk: after a wrong yes, a known tool that reads the
/// variable by itself may be skipped although the value is another.
bool is_volatile(std::string_view variable);
/// Whether a known tool asks if this volatile variable is set, which then always counts.
bool is_volatile_switch(std::string_view variable);
/// Whether a word of the name says that the value is a secret. After a wrong yes, compiles take one
/// more process. Risk: after a wrong no, a saved value is written into the tree.
bool is_secret(std::string_view variable);

/// Whether each shell sets the variable anew. It is not saved, and tells no two runs apart. A wrong
/// no costs time. Risk: after a wrong yes, a command that reads it may be skipped although the
/// value is another.
bool is_shell_bookkeeping(std::string_view variable);
/// Whether a benchmark tool sets it anew for each run that it times. The costs are the same.
bool is_benchmark_padding(std::string_view variable);
/// Whether its value is a folder for caches or temporary files. The costs are those of
/// `is_scratch_folder`.
bool names_scratch_folder(std::string_view variable);

/// The same for `is_shared_cache`.
bool names_shared_cache(std::string_view variable);
/// Those that ask for all commands to be shown if they are 1. A wrong row changes only the display.
std::span<const std::string_view> verbosity_variables();

}  // namespace mk2ninja::guess

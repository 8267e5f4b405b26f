#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/base/name.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {

inline constexpr std::string_view kDefaultManifest = "build.ninja";
inline constexpr std::string_view kCompileDatabase = "compile_commands.json";

/// Where the files of one translation are, relative to the directory that make would run in. None
/// has a suffix, so that a makefile's `find . -name '*.d'` does not meet it.
class Layout {
 public:
  explicit Layout(std::string_view manifest);

  const std::string& manifest() const { return manifest_; }
  /// The state folder itself for build.ninja, and a folder inside it for any other manifest.
  const std::string& folder() const { return folder_; }
  std::string file(std::string_view name) const { return concat(folder_, "/", name); }

  std::string snapshot() const { return file("snapshot"); }
  std::string settings(std::string_view id) const { return file(concat("settings-", id)); }
  /// What the check compares with the disk.
  std::string watch() const { return file("watch"); }
  /// The output of the check's edge. It never exists, so the check always runs.
  std::string check() const { return file("check"); }
  /// Tells Ninja whether to load the manifest again.
  std::string reload_decision() const { return file("verdict"); }
  std::string deps_log() const { return file(".ninja_deps"); }
  /// Where Ninja reads, and then deletes, what one compile's depfile says.
  std::string depfile_copy(std::string_view number) const {
    return concat(parts(), "/headers-", number);
  }
  /// The script that every native command sources.
  std::string prologue() const { return file("env"); }
  /// The table of the recipe runner.
  std::string recipes() const { return file("recipes"); }
  /// Exists while Ninja writes to a terminal.
  std::string terminal() const { return file("terminal"); }
  /// Exists once one edge has built all that the Ninja with this process id was asked for.
  std::string call_done(std::string_view ninja_id) const { return file(concat("done-", ninja_id)); }
  /// The manifest, while a stand-in is in its place.
  std::string set_aside() const { return file("manifest"); }
  std::string command_history() const { return file("commands"); }
  /// The targets that calls with their own variables have built with other commands.
  std::string other_commands() const { return file("other-commands"); }
  /// For `--track-commands`: an empty file whose time is that of a change of commands.
  std::string change_stamp(Time time) const {
    return concat(parts(), "/changed-", std::to_string(time));
  }
  /// Names the Ninja that builds, or at a higher level one that a recipe has started.
  std::string running(int level) const { return file(concat("running-", std::to_string(level))); }
  /// Is locked while a translation writes its files.
  std::string lock() const { return file("lock"); }
  /// The fallback edges share out Ninja's idle job slots through locks on this file.
  std::string slots() const { return file("slots"); }
  /// Never exists, so whatever depends on it always runs.
  std::string always() const { return file("always"); }
  /// The folder of scripts, links and copies of depfiles.
  std::string parts() const { return file("parts"); }

  /// Whether this name in a manifest is one that we have made up.
  bool is_internal(std::string_view name) const;
  bool is_read_only() const;

  /// Makes the folders, and has git ignore them.
  void create() const;
  /// The same if a recipe has removed them, since Ninja opens its log there after every command.
  /// It never throws.
  void create_if_removed() const;
  /// Makes Ninja's build log a link to /dev/null, so that it judges by the times of the files
  /// alone, exactly as make does. Returns whether there was a log that Ninja may have read.
  bool disable_build_log() const;
  void note_terminal(bool is_terminal) const;

 private:
  std::string manifest_;
  std::string folder_;
};

/// A name as one harmless file name.
std::string flatten(std::string_view name);

// What Ninja does to the names of files, and which names it cannot take.

bool is_simplified(std::string_view path);
/// Without `.`, `..` and repeated slashes, which is how Ninja knows every file.
Name simplified(Name path);
/// Ninja turns `dir/../x` into `x`, which is another file whenever `dir` is a link.
bool may_change_when_simplified(Name path);
/// Whether a manifest can hold this name.
bool is_spellable(std::string_view path);
/// Whether Ninja can take this word of its command line for the name of a target.
bool can_be_ninja_target(std::string_view word);

/// Another name for a file, which Ninja takes for a different one. An edge without a command can
/// then stand for "this file is missing" while the real name has its own edge.
std::string second_name(std::string_view path);

}  // namespace mk2ninja

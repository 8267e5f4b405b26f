// The saved call: the arguments of a translation, and part of its environment. Every later release
// must read this format, which docs/formats.md specifies.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "mk2ninja/base/text.h"
#include "mk2ninja/make/eval/database.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/secrets.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

struct TranslationOptions {
  std::string output = "build.ninja";
  Strings fallback;
  Strings stable_shells;
  bool track_commands = false;
  bool ordered = false;
  bool longest_first = false;
  bool compdb = false;
  bool no_reuse = false;
  bool verify_reuse = false;
  CacheOptions cache;

  ReuseMode reuse_mode() const {
    if (no_reuse) return ReuseMode::off;
    return verify_reuse ? ReuseMode::verify : ReuseMode::on;
  }
};

/// Such a variable describes one process and not the build, and is never saved.
bool is_transient(std::string_view name, const std::string* value);

struct Settings {
  Strings arguments;
  /// The variables that were read, and those of the built-in rules: their values, or their absence.
  EnvironmentChanges environment;
  /// Set in the environment and replaced by the makefile, which makes them exported.
  Strings present;
  /// Where the tree was: its real path, and then the one by which the shell had come there.
  Strings directories;
  /// Sorted hashes of all names in the call's environment. The first releases kept none.
  std::optional<std::vector<Hash>> names;

  /// The private file that has the values of its secrets. Empty if it has none.
  std::string secrets_file;

  /// Those among its variables and its arguments.
  Secrets secrets() const;
  /// The same call with a placeholder for each secret, as files in the tree may have it.
  Settings concealed() const;
  /// Names the settings file. It ends in `e` if there are values that only that file holds.
  std::string id() const;
  static bool id_has_environment(std::string_view id) { return id.ends_with("-e"); }

  /// Adds what an evaluation has used of `actual`.
  void save_environment(const Database& database, const Environment& actual);
  void save_directory(const std::string& directory, const Environment& actual);
  void save_names(const Environment& actual, bool (*is_wanted)(std::string_view) = nullptr);
  /// Whether a variable that is not in `environment` is known to have been unset at translation.
  bool was_unset(std::string_view name) const;

  void restore_environment(Environment& actual) const;
  /// The same, but leaves the variables alone that were unset.
  void restore_values(Environment& actual) const;
  /// Who may read a file with this content.
  Visibility visibility_of(std::string_view bytes) const;

  std::string format() const;
  /// Nothing if the text is damaged or from a later format.
  static std::optional<Settings> parse(std::string_view text);
};

// How the environment of a later `ninja` relates to that of the translation.

struct EnvironmentNews {
  /// Unset at translation, and set now. They hold for this build.
  Strings added;
  /// Saved, and now given another value, which does not count.
  Strings overruled;
};

/// `assigned` are the `NAME=value` words of the translation. `is_mentioned` tells whether the
/// makefiles have a variable of some name.
EnvironmentNews compare_environment(const Settings& settings, const Strings& assigned,
                                    const Environment& live,
                                    const std::function<bool(std::string_view)>& is_mentioned);

/// The lines that tell the user. Variables such as PATH and TERM are in none.
Strings describe(const EnvironmentNews& news, const Settings& settings);

/// The variable that a word such as `V=1` or `CFLAGS+=-g` sets.
std::string_view assigned_name(std::string_view word);

}  // namespace mk2ninja

#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

inline constexpr std::string_view kStateFolder = ".mk2ninja";
inline constexpr std::string_view kDefaultManifest = "build.ninja";
inline constexpr std::string_view kCompileDatabase = "compile_commands.json";

/// Where the files of one translation are, relative to the directory that make would run in.
class Layout {
 public:
  explicit Layout(std::string_view manifest);

  const std::string& manifest() const { return manifest_; }
  /// The state folder itself for build.ninja, and a folder inside it for any other manifest.
  const std::string& folder() const { return folder_; }
  std::string file(std::string_view name) const { return concat(folder_, "/", name); }

  std::string snapshot() const { return file("snapshot"); }
  std::string settings(std::string_view id) const { return file(concat("settings-", id)); }
  /// The output of the regeneration edge. Ninja loads the manifest again when its time changes.
  std::string checked() const { return file("checked"); }
  /// The depfile that gives the regeneration edge its inputs.
  std::string watched() const { return file("watched.d"); }
  /// The output of the edge that ends the default build.
  std::string settled() const { return file("settled"); }
  /// Never exists, so whatever depends on it always runs.
  std::string always() const { return file("always"); }
  /// The folder of scripts and links, which are named by their content.
  std::string parts() const { return file("parts"); }

  /// Makes the folders, and has git ignore them.
  void create() const;

 private:
  std::string manifest_;
  std::string folder_;
};

/// A name as one harmless file name.
std::string flatten(std::string_view name);

/// Another name for a file, which Ninja takes for a different one. An edge without a command can
/// then stand for "this file is missing" while the real name has its own edge.
std::string second_name(std::string_view path);

}  // namespace mk2ninja

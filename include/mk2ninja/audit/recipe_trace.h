// What one recipe did with files. All paths are absolute and free of links.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// What a recipe did with one file, which may be anything but a directory.
struct FileTrace {
  std::string path;
  bool existed = false;  ///< It was there when the recipe first came to it.
  bool remains = false;  ///< It was there when the recipe ended.
  bool looks = false;    ///< It asked whether the file is there, before any change of its own.
  bool reads = false;    ///< It read the file, before any change of its own.
  bool runs = false;
  bool writes = false;
  bool removes = false;  ///< An attempt counts too.

  bool changes() const { return writes || (removes && existed); }
  /// Whether someone who only looked might have had another answer meanwhile.
  bool comes_or_goes() const { return changes() && (!existed || removes); }
};

struct DirectoryTrace {
  std::string path;
  bool existed = false;
  bool remains = false;
  bool needs = false;    ///< It uses the directory without having seen to it.
  bool ensures = false;  ///< It makes the directory, or would if that were missing.
  bool makes = false;
  bool insists = false;  ///< It runs a plain `mkdir`, which fails if another has come first.
  bool removes = false;  ///< An attempt counts too.
  /// The program that asked whether the directory is there, before any other use.
  std::string first_asker;
};

/// The recipe's result depends on which of these entries a directory has.
struct ListingTrace {
  std::string directory;
  Strings wildcards;
  std::vector<Hash> names;

  bool covers(const std::string& entry) const;
  bool operator==(const ListingTrace&) const = default;
};

/// Why some of a recipe's processes ran untraced.
struct BlindSpot {
  enum class Cause : std::uint8_t {
    none,
    debugger,            ///< The detail is the program's name.
    closed_memory,       ///< The detail is the program's name.
    privileged_program,  ///< The detail is its path.
    unknown_call,        ///< The detail names the program and the call.
    survivor,            ///< A process was still there when its command ended.
    tracer_failed,       ///< The detail is the tracer's own explanation.
  };
  Cause cause = Cause::none;
  std::string detail;

  explicit operator bool() const { return cause != Cause::none; }
};

struct RecipeTrace {
  std::vector<FileTrace> files;
  std::vector<DirectoryTrace> directories;
  std::vector<ListingTrace> listings;
  /// The folders that its commands were told to use for caches and temporary files.
  Strings scratch_folders;
  Strings shared_caches;  ///< The same for the caches that many jobs may use at once.
  BlindSpot blind_spot;   ///< The first, if there were several.

  bool leaves_files() const;
};

}  // namespace mk2ninja

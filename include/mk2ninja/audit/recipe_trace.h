// What one recipe did with files. All paths are absolute and free of links.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// For anything but a directory.
struct FileTrace {
  std::string path;
  bool existed = false;  ///< When the recipe first came to it.
  bool remains = false;  ///< When the recipe ended.
  bool looks = false;    ///< It asked whether the file is there, before any change of its own.
  bool reads = false;    ///< Likewise before any change of its own.
  bool runs = false;
  bool writes = false;
  bool removes = false;  ///< Or tries to.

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
  bool insists = false;  ///< By a plain `mkdir`, without having asked whether it is there.
  bool removes = false;  ///< Or tries to.
  /// The program that asked whether the directory is there, before any other use.
  std::string prober;
};

/// The recipe has drawn conclusions from which of some entries a directory has.
struct ListingTrace {
  std::string directory;
  Strings wildcards;
  std::vector<Hash> names;

  bool covers(const std::string& entry) const;
  bool operator==(const ListingTrace&) const = default;
};

struct RecipeTrace {
  std::vector<FileTrace> files;
  std::vector<DirectoryTrace> directories;
  std::vector<ListingTrace> listings;
  /// Those that its commands were told to use for caches and temporary files.
  Strings scratch_folders;
  /// Why some of its processes ran untraced. Empty if none did.
  std::string blind_spot;

  bool leaves_files() const;
};

}  // namespace mk2ninja

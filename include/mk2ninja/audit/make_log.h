// What one make tells the audit at the top: its graph, and a trace for each recipe that it ran.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

// What one recipe did with files. All paths are absolute and free of links.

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
  auto fields() { return std::tie(path, existed, remains, looks, reads, runs, writes, removes); }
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

  auto fields() {
    return std::tie(path, existed, remains, needs, ensures, makes, insists, removes, first_asker);
  }
};

/// The recipe's result depends on which of these entries a directory has.
struct ListingTrace {
  std::string directory;
  Strings wildcards;
  std::vector<Hash> names;

  bool covers(const std::string& entry) const;
  bool operator==(const ListingTrace&) const = default;
  auto fields() { return std::tie(directory, wildcards, names); }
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
  auto fields() {
    return std::tie(files, directories, listings, scratch_folders, shared_caches, blind_spot);
  }
};

struct PrerequisiteLog {
  std::uint32_t target = 0;
  bool waits = false;
  std::uint32_t depfile = 0;  ///< The position of the depfile that states it, plus one; or 0.

  auto fields() { return std::tie(target, waits, depfile); }
};

/// The times in a log are those of the monotonic clock.
struct TargetLog {
  std::string name;
  std::string key;        ///< See LearnedOrder::key_of.
  std::string found_as;   ///< Where directory search has found it; else its name.
  std::string place;      ///< The line of its rule, as the make prints it. Empty if it has none.
  std::string path;       ///< It is absolute, or empty for a phony target.
  std::string real_path;  ///< Where `path` leads if it is a link; else the same.
  std::vector<PrerequisiteLog> prerequisites;
  std::uint32_t parent = 0;  ///< The position of the first to need it, plus one.

  bool has_recipe = false;
  bool is_goal = false;
  bool is_only_in_depfiles = false;
  bool always_runs = false;
  bool lists_prerequisites = false;  ///< One more of them would change its commands.

  /// The variables that some recipe of its make sets with `$(eval)`, each as `$(NAME)`. It has read
  /// the first ones before it set them itself.
  Strings variables_read;
  Strings variables_set;
  Time checked_at = 0;  ///< When the make looked whether it is up to date; 0 if it never did.
  Time started_at = 0;  ///< 0 if its recipe did not run. No two are equal in one audit.
  RecipeTrace trace;

  bool is_phony() const { return path.empty(); }
  bool has_run() const { return started_at != 0; }
  bool is_double_colon_rule() const { return key != name; }
  bool is_file(std::string_view file) const { return file == path || file == real_path; }
  Time time() const { return has_run() ? started_at : checked_at; }
  auto fields() {
    return std::tie(name, key, found_as, place, path, real_path, prerequisites, parent, has_recipe,
                    is_goal, is_only_in_depfiles, always_runs, lists_prerequisites, variables_read,
                    variables_set, checked_at, started_at, trace);
  }
};

/// The reading of a sub-make's makefiles has a log of its own, with one target that stands for it.
struct MakeLog {
  Time started_by = 0;  ///< The `started_at` of the recipe above. 0 at the top.
  std::string directory;
  std::string makefile;
  bool is_only_reading = false;
  bool is_serial = false;     ///< It runs one recipe at a time under `-j` too.
  Time goals_started_at = 0;  ///< All work before this time was to remake the makefiles.
  Strings depfiles;           ///< Their paths are absolute.
  std::vector<TargetLog> targets;

  std::uint32_t position_of(const TargetLog& target) const {
    return static_cast<std::uint32_t>(&target - targets.data());
  }
  const TargetLog* parent_of(const TargetLog& target) const {
    return target.parent != 0 ? &targets[target.parent - 1] : nullptr;
  }
  bool is_for_makefiles(const TargetLog& target) const {
    return goals_started_at == 0 || target.time() < goals_started_at;
  }

  auto fields() {
    return std::tie(started_by, directory, makefile, is_only_reading, is_serial, goals_started_at,
                    depfiles, targets);
  }
};

/// The results for several logs can be appended to one another, and `decode_logs` reads them all.
std::string encode_log(const MakeLog& log);
/// Throws Damaged.
std::vector<MakeLog> decode_logs(std::string_view bytes);

}  // namespace mk2ninja

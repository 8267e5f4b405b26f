#pragma once

#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "mk2ninja/audit/guesses.h"
#include "mk2ninja/audit/recipe_trace.h"
#include "mk2ninja/host/observations.h"

namespace mk2ninja {

/// Sums up the single things that a recipe does with files. It interns no name, so the tracer's
/// thread may use it.
class TraceWriter {
 public:
  /// Where a path led, and what was there. The path is empty for devices and the kernel's files.
  struct Found {
    std::string path;
    FileState state;
  };
  /// Each link on the way counts as read. `directory` must be absolute and free of links.
  Found find(std::string_view directory, std::string_view path, bool follows_link = true);

  // Each of these comes after the deed, with what was found before it.
  void look(const Found& file);
  void read(const Found& file);
  void run(const Found& file);
  /// Whether that has changed anything shows when the recipe ends.
  void open_to_change(const Found& file);
  void write(const Found& file);
  /// Also for an attempt on a missing file.
  void remove(const Found& file);
  void rename(const Found& from, const Found& to);

  void probe_directory(const Found& directory, const StartedProgram& program);
  /// For a probe that was only part of a `cd`.
  void take_back_probe(const Found& directory);
  void need_directory(const Found& directory);
  /// Also for an attempt on one that is there.
  void make_directory(const Found& directory, const StartedProgram& program);
  void list(const std::string& directory, const StartedProgram& program,
            const std::string& working_directory);

  /// What a make in `directory` has itself read and written.
  void add(const std::string& directory, const Observations& observations);
  void add_scratch_folder(std::string path) { scratch_folders_.insert(std::move(path)); }

  /// Leaves out the system's files outside `tree`, unless they have changed since `audit_start`.
  RecipeTrace finish(const std::string& tree, Time audit_start);

 private:
  struct File {
    FileTrace trace;
    FileState before;
    bool may_have_changed = false;
  };
  struct Directory {
    DirectoryTrace trace;
    int probes = 0;
  };

  File& file_at(const Found& found);
  Directory& directory_at(const std::string& path, bool exists);
  void need_parent_of(const Found& found);
  void ensure_parents_of(std::string_view path);
  void ensure_named_directories(ListingTrace& asked);
  void add_listing(ListingTrace listing);
  void judge_searches();

  std::map<std::string, File> files_;
  std::map<std::string, Directory> directories_;
  std::vector<ListingTrace> listings_;
  std::set<std::string> searched_;  // Directories that were listed for no clear purpose.
  std::set<std::string> scratch_folders_;
  std::unordered_map<std::string, FileState> known_directories_;
};

}  // namespace mk2ninja

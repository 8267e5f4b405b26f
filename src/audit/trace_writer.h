#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "mk2ninja/audit/make_log.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/facts/path_walk.h"

namespace mk2ninja {

// What a traced program wants with a directory. The trace cannot show that, so we guess it from the
// program's name and arguments.
//
//     cat *.in > all.txt      The shell lists the whole directory, but only `*.in` matters to it.
//
// Each guess says what a mistake costs. None makes a build less safe than it is without an audit.

/// A traced program, as it was started.
struct StartedProgram {
  std::string name;
  Invocation call;

  /// `words` start with the name that the program was told it has.
  static StartedProgram of(std::string_view name, Strings words);
};

/// The wildcards for the entries that a program wants when it lists `directory`. Nothing if the
/// listing may be only a search, as an interpreter's for its modules. Too many entries cost a
/// needless finding, and too few a missed one.
std::optional<Strings> entries_wanted(const StartedProgram& program, const std::string& directory,
                                      const std::string& working_directory);
Strings all_entries();

/// `mkdir` without `-p`. A wrong no costs a missed finding.
bool is_plain_mkdir(const StartedProgram& program);

/// Sums up the single things that a recipe does with files. It interns no name, so the tracer's
/// thread may use it.
class TraceWriter {
 public:
  /// Resolves a path for the recipe, so each link on the way counts as read.
  /// `directory` must be absolute and free of links.
  ResolvedPath resolve(std::string_view directory, std::string_view path, bool follows_link = true);

  // Each of these comes after the access, with what was found before it.
  void look(const ResolvedPath& file);
  void read(const ResolvedPath& file);
  void run(const ResolvedPath& file);
  /// Whether that has changed anything shows when the recipe ends.
  void open_to_change(const ResolvedPath& file);
  void write(const ResolvedPath& file);
  /// An attempt on a missing file counts too.
  void remove(const ResolvedPath& file);
  void rename(const ResolvedPath& from, const ResolvedPath& to);

  /// The program has asked whether the directory is there.
  void ask_for_directory(const ResolvedPath& directory, const StartedProgram& program);
  /// A shell asks for a directory as part of every `cd`, and that question says nothing.
  void take_back_question(const ResolvedPath& directory);
  void need_directory(const ResolvedPath& directory);
  /// An attempt on one that is there counts too.
  void make_directory(const ResolvedPath& directory, const StartedProgram& program);
  void list(const std::string& directory, const StartedProgram& program,
            const std::string& working_directory);

  /// Adds what a make in `directory` has itself read and written.
  void add(const std::string& directory, const Observations& observations);
  void add_scratch_folder(std::string path, bool is_shared_cache) {
    (is_shared_cache ? shared_caches_ : scratch_folders_).insert(std::move(path));
  }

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
    int times_asked = 0;
  };

  File& file_at(const ResolvedPath& found);
  Directory& directory_at(const std::string& path, bool exists);
  void need_parent_of(const ResolvedPath& found);
  void ensure_parents_of(std::string_view path);
  void ensure_named_directories(ListingTrace& asked);
  void add_listing(ListingTrace listing);
  void drop_mere_searches();

  std::map<std::string, File> files_;
  std::map<std::string, Directory> directories_;
  std::vector<ListingTrace> listings_;
  std::set<std::string> searched_;  // Directories that were listed for no clear purpose.
  std::set<std::string> scratch_folders_;
  std::set<std::string> shared_caches_;
  PathResolver paths_;
};

}  // namespace mk2ninja

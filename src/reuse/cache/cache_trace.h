// What the cache needs of a trace beyond its footprint: how each file was used.
//
// The hard part is to tell which outputs are inputs too. `cc -c a.c` does the same whether or not
// a.o is there, although it asks, and `test -f a.o || cc -c a.c` does not. So a file counts as it
// was found unless the command has replaced it, and only the tool that did so has asked before.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "answers.h"
#include "mk2ninja/base/pattern.h"
#include "mk2ninja/reuse/footprint.h"

namespace mk2ninja {

/// One change to a file, as its call begins.
struct FileWrite {
  enum class Kind : std::uint8_t {
    alter,  ///< Its mode or its length.
    edit,   ///< It is opened to be written, and may stay as it is.
    append,
    touch,
    overwrite,       ///< It is emptied, or made.
    replace,         ///< The name is removed, or given to another file.
    keep_directory,  ///< As by `mkdir -p`.
  };

  Kind kind = Kind::alter;
  Place place;
  /// What the call needs of the old file, if that is all that anyone has asked.
  Question::Kind needs = Question::Kind::state;
  std::uint32_t permissions = 0;
  bool is_invented = false;               ///< A tool has made the name up.
  const FootprintFile* source = nullptr;  ///< The file that is moved or linked here.
  bool is_link = false;
};

struct CacheUse {
  // The file as it was found.
  bool is_read = false;
  bool needs_stamp = false;
  bool needs_stamp_unless_read = false;
  std::optional<Digest> content;
  int glancer = 0;
  unsigned glances = 0;

  // What the command has done to it.
  bool is_written = false;
  Question::Kind needs = Question::Kind::state;
  std::uint32_t permissions = 0;
  bool is_replaced = false;
  bool was_made = false;
  bool has_new_time = false;
  bool may_have_new_time = false;
  bool is_invented = false;
  bool was_moved_away = false;
  /// It shares its content with a file from before the command, which does not count as read.
  bool has_other_name = false;
  std::optional<std::uint64_t> appended;  ///< It is set while the command has only appended.
};

/// Only the tracer's thread uses it while the command runs.
struct CacheTrace {
  struct Listed {
    DirectoryEntries entries;
    bool is_in_order = false;
  };

  const ContentMemo& memo;
  const RegexSet& trusted;
  std::string tree;
  bool allows_unknown_programs = false;
  Time start_on_disk = file_clock();

  NotCacheable not_storable;
  bool runs_unknown_program = false;
  bool runs_archiver = false;
  bool runs_libtool = false;
  bool depends_on_tree = false;
  /// With one of these a script can learn where the tree is.
  Strings words_for_tree;
  /// Where a compiler has looked for headers.
  std::set<std::string> header_directories;
  /// Process ids and temporary names. No output may have one.
  std::set<std::string, std::less<>> chance_numbers;
  Strings chance_names;
  bool names_other_process = false;  ///< A script has `$!` or the like.

  std::unordered_map<const FootprintFile*, CacheUse> uses;
  std::map<std::string, Listed, std::less<>> listed;
  std::set<std::pair<std::string, std::string>> compared;

  /// `tool` has looked the name up, and will do the same whatever it finds if it then writes there.
  void glance(const Place& place, int tool);
  /// Gives nothing for what is no regular file, or has a name that a tool has made up.
  std::optional<ContentFacts> read(const Place& place);
  void see_stamp(const Place& place, bool unless_read);
  void compare_ages(const Place& first, const Place& second);
  void list(const std::string& directory, bool is_in_order);
  /// Call before the file changes.
  void will_write(const FileWrite& write);
  /// Call when the call has had its effect.
  void wrote(const FileWrite& write, int tool);
  void append(const FootprintFile* fact, std::size_t count);
  /// Call with each text that a shell is given or reads.
  void show_to_shell(std::string_view text);

  const CacheUse& use_of(const FootprintFile& fact) const;
};

/// Whether one of the numbers stands in the text, and is no part of a longer one.
bool has_number(std::string_view text, const std::function<bool(std::string_view)>& is_wanted);

}  // namespace mk2ninja

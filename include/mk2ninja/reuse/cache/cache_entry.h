// The two kinds of file in the cache.
//
// What a command reads shows only when it runs, so a lookup has two steps. The command's key names
// a CommandIndex, which has the questions that its earlier runs have asked of the disk. Today's
// answers to one set of those name a CacheEntry, which has what such a run leaves behind.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mk2ninja/base/record_file.h"
#include "mk2ninja/reuse/record.h"

namespace mk2ninja {

/// A path in the tree is relative to its top. No path leads through a symbolic link.
struct Question {
  enum class Kind : std::uint8_t {
    state,    ///< The type, mode and owner, whether a file is empty, and where a link leads.
    content,  ///< The same, and the bytes.
    stamp,    ///< The same, and the times and the inode.
    names,    ///< The entries of a directory, less those that the command writes.
    names_in_order,
    age,  ///< Which of `path` and `other` is newer, and whether they are one file.
    // With these the command does the same whether or not the file is there.
    removable,     ///< Whether it is no directory.
    overwritable,  ///< Whether it is missing, or a file with `permissions`, or if those are 0, with
                   ///< bytes.
    directory,     ///< Whether it is missing or a directory.
  };

  Kind kind = Kind::state;
  std::string path;
  std::string other;
  std::uint32_t permissions = 0;
  bool is_written = false;
  bool is_written_in_place = false;  ///< So it must have no other name.

  bool operator==(const Question&) const = default;
};

struct InputSet {
  std::vector<Question> questions;
  VolatileUse volatile_use;
  bool depends_on_tree = false;  ///< On where the tree is.
  bool depends_on_day = false;
  bool runs_unknown_program = false;
  /// A short hash of each of the last run's answers. It only serves to explain a miss.
  std::vector<std::uint32_t> last_answers;

  /// All but `last_answers`.
  auto identity() {
    return std::tie(questions, volatile_use, depends_on_tree, depends_on_day, runs_unknown_program);
  }
  auto fields() { return std::tuple_cat(identity(), std::tie(last_answers)); }
};

struct CommandIndex {
  std::vector<InputSet> input_sets;  ///< The latest is the first.
  /// After a dear trace that gave nothing to restore, the command runs so often without a tracer.
  std::uint32_t untraced_runs = 0;
  NotCacheable why_untraced;

  auto fields() { return std::tie(input_sets, untraced_runs, why_untraced); }
};

struct StoredOutput {
  /// They are restored in this order, but those from `file` to `touch` in the order of their times.
  enum class Kind : std::uint8_t {
    directory,
    moved,  ///< From the path in `data`.
    removed,
    file,
    appended,
    link,
    touch,
    hard_link,  ///< To the path in `data`.
    permissions,
  };

  Kind kind = Kind::file;
  std::string path;
  std::string data;
  std::uint32_t permissions = 0;
  bool is_in_place = false;  ///< Writing it over an old file leaves its directory's time alone.
  bool is_later = false;     ///< Its time was later than that of the output before it.
};

struct CacheEntry {
  std::vector<StoredOutput> outputs;
  Transcript printed;
  Time duration = 0;  ///< Of a run without a tracer.

  auto fields() { return std::tie(outputs, printed.pieces, duration); }
};

template <typename Codec>
void transfer(Codec& codec, Question& question) {
  transfer_enum(codec, question.kind, Question::Kind::directory);
  transfer_all(codec, question.path, question.other, question.permissions, question.is_written,
               question.is_written_in_place);
}

template <typename Codec>
void transfer(Codec& codec, StoredOutput& output) {
  transfer_enum(codec, output.kind, StoredOutput::Kind::permissions);
  transfer_all(codec, output.path, output.data, output.permissions, output.is_in_place,
               output.is_later);
}

}  // namespace mk2ninja

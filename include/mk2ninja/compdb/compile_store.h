// The file `compdb` in the state folder: the entries of the compile database, each with where it
// came from and how sure it is. Clang refuses fields that it does not know, so
// compile_commands.json cannot hold that.
//
// It is no cache. Some entries are known only from a build that has run, so every release must read
// what an earlier one wrote. Each line has four marks, the origin and the entry's JSON.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

// One entry of compile_commands.json as text. It takes one line:
//
//     {"file": "/d/a.c", "directory": "/d", "output": "a.o", "arguments": ["cc", "-c", "a.c"]}
//
// Names and arguments are bytes. Those that are not UTF-8 go into the text as they are, since the
// editor has to open the very same file.

/// What tells one entry from all others. The source and the directory are absolute.
struct CompileKey {
  std::string source;
  std::string directory;
  std::string output;

  bool operator==(const CompileKey&) const = default;
  bool operator<(const CompileKey& other) const {
    return std::tie(source, directory, output) <
           std::tie(other.source, other.directory, other.output);
  }
};

std::string format_compile(const CompileKey& key, const Strings& arguments);
/// Gives nothing unless `text` is one whole entry.
std::optional<CompileKey> parse_compile_key(std::string_view text);

/// The entry with a placeholder for each secret among its arguments.
std::string without_secrets(std::string entry);

enum class Certainty : char {
  partial = '0',     ///< It lacks what only running the recipe can tell.
  speculated = '1',  ///< A shell has resolved its words, ahead of the build.
  exact = '2',
};

struct CompileEntry {
  /// A translation lists all of its targets, so it replaces all that an earlier one has listed.
  enum class Author : char { build = 'b', translation = 't' };

  Certainty certainty = Certainty::exact;
  Author author = Author::build;
  bool is_aside = false;    ///< It comes after the other entries for its source.
  bool had_source = false;  ///< If not, the build has yet to make the source.
  std::string origin;       ///< The hash of its recipe line, in hexadecimal digits.
  std::string json;

  bool is_guess() const { return certainty != Certainty::exact; }
};

using CompileEntries = std::map<CompileKey, CompileEntry>;

class CompileStore {
 public:
  explicit CompileStore(const std::string& state_folder);

  /// Waits for the right to write, which lasts as long as the descriptor.
  Descriptor lock() const;
  /// Leaves out the lines that are damaged. Of two lines for one key, the later counts.
  CompileEntries load() const;
  void save(const CompileEntries& entries, Visibility visibility) const;
  /// Appends the entry unless it is there. Returns false if that fails, or there is no file yet.
  bool add_if_missing(const CompileEntry& entry) const;

 private:
  std::string path_;
};

}  // namespace mk2ninja

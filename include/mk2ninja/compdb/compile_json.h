// One entry of compile_commands.json as text. It takes one line:
//
//     {"file": "/d/a.c", "directory": "/d", "output": "a.o", "arguments": ["cc", "-c", "a.c"]}
//
// Names and arguments are bytes. Those that are not UTF-8 go into the text as they are, since the
// editor has to open the very same file.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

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

/// A string as JSON has it between its quotes.
std::string escape_for_json(std::string_view bytes);

std::string format_compile(const CompileKey& key, const Strings& arguments);
/// Gives nothing unless `text` is one whole entry.
std::optional<CompileKey> parse_compile_key(std::string_view text);

/// The entry with a placeholder for each secret among its arguments.
std::string without_secrets(std::string entry);

}  // namespace mk2ninja

// What the cache needs to know of a file's bytes, remembered by the file's stamp. So a header is
// read once, and not by each job and each sub-make.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/facts/row_table.h"

namespace mk2ninja {

/// A larger file is known by its stamp alone.
inline constexpr std::uint64_t kLargestExamined = kMaxValueBytes;

struct ContentFacts {
  Digest digest;
  /// As a source it has something that a ToolRun must see.
  bool has_compiler_marker = false;
  /// As a program or a library it may see what `fstat` says. Otherwise only the C library does,
  /// which asks for its own buffers.
  bool may_call_stat = false;

  static ContentFacts of(const std::string& path, std::string_view bytes);
};

/// Any thread may use it.
class ContentMemo {
 public:
  explicit ContentMemo(const std::string& path) : table_(path) {}

  /// Gives nothing if the file cannot be read, or no longer has this stamp.
  std::optional<ContentFacts> examine(const std::string& path, const Stamp& stamp) const;

 private:
  struct Row {
    Hash stamp = 0;
    Digest digest;
    std::uint32_t has_compiler_marker = 0;
    std::uint32_t may_call_stat = 0;
  };

  RowTable<Row> table_;
};

}  // namespace mk2ninja

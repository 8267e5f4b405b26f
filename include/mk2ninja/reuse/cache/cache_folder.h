// The cache on disk: files that are named by digests, under a limit on their size.
//
// Any number of builds share it. A file gets its name only when it is whole, and any may be lost.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

class CacheFolder {
 public:
  CacheFolder(std::string folder, std::uint64_t limit)
      : folder_(std::move(folder)), limit_(limit) {}

  /// Makes the folder if need be. Throws if it cannot, or if it belongs to another user.
  void open() const;
  std::string path_of(const Digest& name) const;
  /// Evicts what was used longest ago if the limit is then passed. Throws on failure.
  void put(const Digest& name, std::string_view bytes) const;
  void mark_used(const Digest& name) const { touch_entry(path_of(name)); }
  /// Removes our files, and no others. Returns the bytes that this has freed.
  std::uint64_t clear() const;

  const std::string& folder() const { return folder_; }
  std::uint64_t limit() const { return limit_; }
  /// It looks at every file.
  std::uint64_t size() const;

 private:
  using OnFile = std::function<void(const std::string& path, const Stamp& stamp)>;

  std::string entries() const;
  void for_each_file(const OnFile& on_file) const;
  /// Returns the size of what is left.
  std::uint64_t evict_down_to(std::uint64_t size) const;
  /// Gives the count of bytes what `change` makes of it, which gets nothing if there is no count.
  void update_count(const std::function<std::uint64_t(std::optional<std::uint64_t>)>& change) const;

  std::string folder_;
  std::uint64_t limit_;
};

/// Reads a size such as `500M` or `5GB`. Gives nothing unless it is one, and above 0.
std::optional<std::uint64_t> parse_size(std::string_view text);
std::string describe_size(std::uint64_t bytes);

}  // namespace mk2ninja

#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "mk2ninja/base/name.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/host.h"

namespace mk2ninja {

/// How the file names seen so far begin and end. It can prove that none has a given prefix or
/// suffix, which lets the implicit rule search give up without building a single name.
class NameEndings {
 public:
  using Key = std::uint16_t;

  void add(std::string_view file) {
    for (std::size_t size = 1; size <= kLongestSuffix && size <= file.size(); ++size) {
      seen_[suffix_key(file.substr(file.size() - size))] = true;
    }
    for (std::size_t size = 1; size <= kLongestPrefix && size <= file.size(); ++size) {
      seen_[prefix_key(file.substr(0, size))] = true;
    }
  }

  /// The text must not be empty.
  static Key suffix_key(std::string_view suffix) {
    return mix(suffix.substr(suffix.size() > kLongestSuffix ? suffix.size() - kLongestSuffix : 0),
               1);
  }
  static Key prefix_key(std::string_view prefix) {
    return mix(prefix.substr(0, kLongestPrefix), 2);
  }
  bool may_have(Key key) const { return seen_[key]; }

 private:
  static constexpr std::size_t kLongestSuffix = 4;
  static constexpr std::size_t kLongestPrefix = 2;

  static Key mix(std::string_view bytes, std::uint64_t value) {
    for (const char c : bytes) value = value << 8 | static_cast<unsigned char>(c);
    return static_cast<Key>(value * 0x9E3779B97F4A7C15U >> 48);
  }

  std::bitset<65536> seen_;
};

/// Keeps the listings of large directories in files. Hundreds of sub-makes may search the same
/// directory of headers, and reading it costs more than all else that one of them does.
class ListingStore {
 public:
  explicit ListingStore(std::string folder) : folder_(std::move(folder)) {}

  /// The bytes that were saved for the directory with exactly this stamp.
  std::optional<std::string> load(const Stamp& directory) const;
  /// Does nothing for a directory that is small or has only just changed.
  void save(const Stamp& directory, std::string_view bytes, Time now = file_clock()) const;

 private:
  std::string path_for(const Stamp& directory) const;
  std::string folder_;
};

/// The entries of one directory at one moment, without `.` and `..`.
class Listing {
 public:
  struct Entry {
    std::string_view name;  ///< Followed by a NUL byte.
    bool may_be_directory = false;
  };

  Listing() = default;
  explicit Listing(const char* directory, const ListingStore* store = nullptr,
                   const Disk& disk = real_disk());
  Listing(Listing&&) = default;
  Listing& operator=(Listing&&) = default;

  const std::vector<Entry>& entries() const { return entries_; }
  bool has(std::string_view name) const;
  /// Differs if the entries, their types or their order do.
  Hash digest() const { return hash_bytes({bytes_.data(), bytes_.size()}); }
  const Stamp& stamp() const { return stamp_; }
  /// The directory had only just changed, so an equal stamp proves nothing.
  bool was_recent() const { return was_recent_; }
  /// The directory exists but may not be read.
  bool is_opaque() const { return opaque_; }

 private:
  void read(const char* directory, const Disk& disk);

  std::vector<char> bytes_;  // For each entry a type byte, the name and a NUL.
  std::vector<Entry> entries_;
  mutable std::vector<std::uint32_t> index_;  // Built on first use; entry numbers plus one.
  Stamp stamp_;
  bool was_recent_ = false;
  bool opaque_ = false;
};

/// Answers "does this file exist?" from directory listings.
class DirectoryCache {
 public:
  DirectoryCache() = default;
  explicit DirectoryCache(const Disk& disk) : disk_(&disk) {}

  /// The listing as it is now. It is valid until the next call of `expire`.
  const Listing& list(Name directory);
  /// Like `list`, but gives null where reading a busy directory again would cost more than asking
  /// about single files has so far.
  const Listing* list_if_cheap(Name directory);
  bool exists(std::string_view path);

  void use_store(std::string folder) { store_.emplace(std::move(folder)); }
  /// Call when something may have changed the disk. That starts a new generation.
  void expire() { ++generation_; }
  std::uint32_t generation() const { return generation_; }
  /// The endings of the names of all entries that have been listed so far.
  const NameEndings& endings() const { return endings_; }

 private:
  struct Slot {
    Listing listing;
    std::uint32_t current_in = 0;  // The generation in which the listing is known to be right.
    std::uint32_t stale_in = 0;    // The generation in which it is known to be out of date.
    std::size_t questions_while_stale = 0;
  };
  bool is_current(Name directory, Slot& slot) const;
  void read(Name directory, Slot& slot);

  const Disk* disk_ = &real_disk();
  std::unordered_map<Name, Slot, NameHash> slots_;
  std::optional<ListingStore> store_;
  NameEndings endings_;
  std::uint32_t generation_ = 1;
};

}  // namespace mk2ninja

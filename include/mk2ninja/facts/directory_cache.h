#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/base/name.h"
#include "mk2ninja/facts/listing_store.h"
#include "mk2ninja/facts/name_endings.h"
#include "mk2ninja/os/disk.h"

namespace mk2ninja {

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

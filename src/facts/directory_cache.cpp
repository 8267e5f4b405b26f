#include "mk2ninja/facts/directory_cache.h"

#include <bit>
#include <cerrno>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

bool is_worth_keeping(const Stamp& directory) {
  constexpr std::uint64_t kSmallestSize = 16384;
  return directory.size >= kSmallestSize;
}

/// A file is accepted only for the stamp that it was written for.
Hash identity_for(const Stamp& directory) {
  return hash_bytes({reinterpret_cast<const char*>(&directory), sizeof directory},
                    program_identity());
}

}  // namespace

std::string ListingStore::path_for(const Stamp& directory) const {
  return concat(folder_, "/listing-", to_hex(directory.inode));
}

std::optional<std::string> ListingStore::load(const Stamp& directory) const {
  if (!is_worth_keeping(directory)) return std::nullopt;
  return decode_file<std::string>(read_file(path_for(directory)).text, identity_for(directory));
}

void ListingStore::save(const Stamp& directory, std::string_view bytes, Time now) const {
  if (!is_worth_keeping(directory) || directory.changed + kSecond > now) return;

  try {
    replace_file(path_for(directory), encode_file(std::string(bytes), identity_for(directory)),
                 Visibility::owner_only);
  } catch (const Error&) {
    // The next process reads the directory itself.
  }
}

Listing::Listing(const char* directory, const ListingStore* store, const Disk& disk)
    : stamp_(disk.stamp(directory)), was_recent_(stamp_.is_recent(disk.now())) {
  if (!stamp_.exists()) return;
  if (const auto kept = store != nullptr ? store->load(stamp_) : std::nullopt) {
    bytes_.assign(kept->begin(), kept->end());
  } else {
    read(directory, disk);
    if (store != nullptr && !opaque_ && !was_recent_) {
      store->save(stamp_, {bytes_.data(), bytes_.size()});
    }
  }
  entries_.reserve(static_cast<std::size_t>(std::ranges::count(bytes_, '\0')));
  for (std::size_t at = 0; at < bytes_.size(); at += entries_.back().name.size() + 2) {
    entries_.push_back({&bytes_[at + 1], EntryType{bytes_[at]} != EntryType::regular});
  }
}

void Listing::read(const char* directory, const Disk& disk) {
  const int error = disk.list(directory, [this](std::string_view name, EntryType type) {
    bytes_.push_back(static_cast<char>(type));
    bytes_.insert(bytes_.end(), name.begin(), name.end());
    bytes_.push_back('\0');
  });
  opaque_ = error != 0 && error != ENOTDIR;
}

bool Listing::has(std::string_view name) const {
  if (entries_.empty()) return false;
  const auto slot_of = [this](std::string_view wanted) -> std::uint32_t& {
    for (std::size_t at = hash_bytes(wanted);; ++at) {
      std::uint32_t& slot = index_[at & (index_.size() - 1)];
      if (slot == 0 || entries_[slot - 1].name == wanted) return slot;
    }
  };
  if (index_.empty()) {
    index_.resize(std::bit_ceil(entries_.size() * 2));
    for (std::uint32_t i = 0; i < entries_.size(); ++i) slot_of(entries_[i].name) = i + 1;
  }
  return slot_of(name) != 0;
}

bool DirectoryCache::is_current(Name directory, Slot& slot) const {
  if (slot.current_in == generation_) return true;
  if (slot.current_in == 0 || slot.stale_in == generation_) return false;
  const bool same =
      !slot.listing.was_recent() && disk_->stamp(directory.c_str()) == slot.listing.stamp();
  (same ? slot.current_in : slot.stale_in) = generation_;
  return same;
}

void DirectoryCache::read(Name directory, Slot& slot) {
  slot = {Listing(directory.c_str(), store_ ? &*store_ : nullptr, *disk_), generation_};
  for (const Listing::Entry& entry : slot.listing.entries()) endings_.add(entry.name);
}

const Listing& DirectoryCache::list(Name directory) {
  Slot& slot = slots_[directory];
  if (!is_current(directory, slot)) read(directory, slot);
  return slot.listing;
}

const Listing* DirectoryCache::list_if_cheap(Name directory) {
  // Asking about one file costs about as much as reading this many entries.
  constexpr std::size_t kEntriesForOneStat = 4;
  Slot& slot = slots_[directory];
  if (!is_current(directory, slot)) {
    if (++slot.questions_while_stale * kEntriesForOneStat < slot.listing.entries().size()) {
      return nullptr;
    }
    read(directory, slot);
  }
  return slot.listing.is_opaque() ? nullptr : &slot.listing;
}

bool DirectoryCache::exists(std::string_view path) {
  const std::string_view file = file_part(path);
  if (!is_one_of(file, {"", ".", ".."})) {
    if (const Listing* listing = list_if_cheap(Name(parent_directory(path)))) {
      return listing->has(file);
    }
  }
  return disk_->has_entry(std::string(path));
}

}  // namespace mk2ninja

#include "mk2ninja/host/listing_store.h"

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/hash.h"

namespace mk2ninja {

namespace {

constexpr std::uint64_t kSmallestWorthKeeping = 16384;

/// Ties the bytes to the stamp, and shows damage.
std::string seal(const Stamp& directory, std::string_view bytes) {
  return to_hex(
      hash_bytes(bytes, hash_bytes({reinterpret_cast<const char*>(&directory), sizeof directory})));
}

}  // namespace

std::string ListingStore::path_for(const Stamp& directory) const {
  return concat(folder_, "/listing-", to_hex(directory.inode));
}

std::optional<std::string> ListingStore::load(const Stamp& directory) const {
  constexpr std::size_t kSealSize = 16;
  if (directory.size < kSmallestWorthKeeping) return std::nullopt;
  std::string bytes = read_file(path_for(directory)).text;
  if (bytes.size() < kSealSize) return std::nullopt;
  const std::string found = bytes.substr(bytes.size() - kSealSize);
  bytes.resize(bytes.size() - kSealSize);
  if (found != seal(directory, bytes)) return std::nullopt;
  return bytes;
}

void ListingStore::save(const Stamp& directory, std::string_view bytes) const {
  if (directory.size < kSmallestWorthKeeping || directory.changed + kSecond > file_clock()) return;
  try {
    replace_file(path_for(directory), concat(bytes, seal(directory, bytes)), Access::owner_only);
  } catch (const Error&) {
    // The next process reads the directory itself.
  }
}

}  // namespace mk2ninja

#include "mk2ninja/facts/listing_store.h"

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kKey = "listing";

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
  const FileContent file = read_file(path_for(directory));
  if (file.error != 0) return std::nullopt;
  try {
    return std::string(RecordReader(file.text, identity_for(directory)).get(kKey));
  } catch (const Damaged&) {
    return std::nullopt;
  }
}

void ListingStore::save(const Stamp& directory, std::string_view bytes, Time now) const {
  if (!is_worth_keeping(directory) || directory.changed + kSecond > now) return;
  RecordWriter writer;
  writer.add_bytes(kKey, bytes);
  try {
    replace_file(path_for(directory), writer.finish(identity_for(directory)), Access::owner_only);
  } catch (const Error&) {
    // The next process reads the directory itself.
  }
}

}  // namespace mk2ninja

#include "mk2ninja/state/cache_folder.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/directory_cache.h"

namespace mk2ninja {

namespace {

constexpr Time kDay = Time{24} * 3600 * kSecond;
constexpr Time kLongestKept = 30 * kDay;
constexpr std::size_t kMostFiles = 20'000;
constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;

std::vector<std::pair<Stamp, std::string>> files_from_newest(const std::string& folder) {
  std::vector<std::pair<Stamp, std::string>> files;
  const Listing listing(folder.c_str());
  for (const Listing::Entry& entry : listing.entries()) {
    std::string path = join_path(folder, entry.name);
    const Stamp stamp = stamp_of(path);
    files.emplace_back(stamp, std::move(path));
  }
  std::sort(files.begin(), files.end(),
            [](const auto& a, const auto& b) { return a.first.modified > b.first.modified; });
  return files;
}

void prune(const std::string& folder) {
  const std::string marker = folder + "-pruned";
  const Stamp stamp = stamp_of(folder);
  const Time last_time = stamp_of(marker).modified;
  const Time now = file_clock();
  if (!stamp.exists() || (stamp.modified < last_time && last_time > now - kDay)) return;
  std::size_t count = 0;
  std::uint64_t bytes = 0;
  for (const auto& [file, path] : files_from_newest(folder)) {
    bytes += file.size;
    if (++count > kMostFiles || bytes > kMostBytes || file.modified < now - kLongestKept) {
      remove_file(path);
    }
  }
  store_in_cache(marker, "");
}

}  // namespace

std::string record_folder_in(std::string_view state_folder) {
  return join_path(state_folder, "records");
}

std::string snapshot_folder_in(std::string_view state_folder) {
  return join_path(state_folder, "cache");
}

void store_in_cache(const std::string& path, std::string_view bytes) {
  try {
    make_directory(std::string(parent_directory(path)));
    replace_file(path, bytes, bytes.empty() ? Access::shared : Access::owner_only);
  } catch (const Error&) {
    // The next build does the work again.
  }
}

void prune_caches(std::string_view state_folder) {
  prune(snapshot_folder_in(state_folder));
  prune(record_folder_in(state_folder));
}

void clear_caches(std::string_view state_folder) {
  for (const std::string& folder :
       {snapshot_folder_in(state_folder), record_folder_in(state_folder)}) {
    for (const auto& [file, path] : files_from_newest(folder)) remove_file(path);
  }
}

}  // namespace mk2ninja

#include "mk2ninja/reuse/cache/cache_folder.h"

#include <bit>
#include <cerrno>
#include <charconv>
#include <map>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/os/file_changes.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kShards = "0123456789abcdef";
constexpr std::string_view kUnits = "KMGT";
constexpr std::uint64_t kThousand = 1000;
constexpr Hash kCountFormat = 1;

std::uint64_t room_for(std::uint64_t bytes) {
  constexpr std::uint64_t kBlock = 4096;
  return (bytes + kBlock - 1) / kBlock * kBlock;
}

/// Keeps the first few binary digits, so that a cache of any size has few different ages.
std::uint64_t rough_age(const Stamp& file, Time now) {
  constexpr int kDigits = 7;
  const auto age = static_cast<std::uint64_t>(now - std::clamp<Time>(file.modified, 0, now));
  const int dropped = std::max(static_cast<int>(std::bit_width(age)) - kDigits, 0);
  return age >> dropped << dropped;
}

}  // namespace

std::string CacheFolder::entries() const { return join_path(folder_, "entries"); }

void CacheFolder::open() const {
  constexpr std::uint32_t kPrivate = 0700;
  std::string nearest = entries();
  while (!entry_exists(nearest)) nearest = parent_directory(nearest);
  const FileState state = state_of(nearest.c_str(), Links::follow);
  // Under sudo, root would leave files that the owner cannot use, and trust what the owner has
  // stored.
  if (state.exists() && state.owner != user_id() && (nearest == entries() || is_root())) {
    throw Error(concat(nearest, " belongs to another user"));
  }
  if (nearest != entries()) {
    make_private_directories(entries());
    mark_as_cache(entries());
  } else if (state.permissions() != kPrivate && is_writable(nearest)) {
    set_permissions(nearest, kPrivate);
  }
}

std::string CacheFolder::path_of(const Digest& name) const {
  const std::string digits = to_hex(name.high) + to_hex(name.low);
  return concat(entries(), "/", digits.substr(0, 1), "/", digits);
}

void CacheFolder::put(const Digest& name, std::string_view bytes) const {
  const std::string path = path_of(name);
  const std::uint64_t old_size = room_for(stamp_of(path).size);
  // The count comes first, so that a kill can only leave it too high.
  update_count([&](std::optional<std::uint64_t> count) {
    const std::uint64_t added = room_for(bytes.size());
    const std::uint64_t others = count ? *count - std::min(*count, old_size) : size();
    if (others + added <= limit_) return others + added;
    const std::uint64_t goal = limit_ - limit_ / 5;
    return evict_down_to(goal - std::min(goal, added)) + added;
  });
  make_directory(std::string(parent_directory(path)));
  StagedFile file(path, bytes, 0600);
  // Renaming over a file would have ext4 write the new one to the disk at once.
  if (old_size != 0) remove_file(path);
  file.put_in_place();
}

void CacheFolder::update_count(
    const std::function<std::uint64_t(std::optional<std::uint64_t>)>& change) const {
  const std::string path = join_path(entries(), "size");
  const bool is_written = edit_locked_file(path, [&change](std::string_view bytes) {
    return encode_file(change(decode_file<std::uint64_t>(bytes, kCountFormat)), kCountFormat);
  });
  if (!is_written) fail_to("write", path, errno);
}

void CacheFolder::for_each_file(const OnFile& on_file) const {
  for (const char shard : kShards) {
    const std::string directory = concat(entries(), "/", std::string(1, shard));
    read_directory(directory.c_str(), [&](std::string_view name, EntryType /*type*/) {
      const std::string path = join_path(directory, name);
      const bool is_ours = name.starts_with(kStateFolder) ||
                           (name.size() == 2 * to_hex(0).size() && name.front() == shard);
      if (const FileState file = state_of(path.c_str()); is_ours && file.is_regular()) {
        on_file(path, file.stamp);
      }
    });
  }
}

std::uint64_t CacheFolder::size() const {
  std::uint64_t total = 0;
  for_each_file(
      [&total](const std::string& /*path*/, const Stamp& file) { total += room_for(file.size); });
  return total;
}

// One pass finds the age from which files must go, and another removes them. So there is no list.
std::uint64_t CacheFolder::evict_down_to(std::uint64_t size) const {
  const Time now = wall_clock();
  std::map<std::uint64_t, std::uint64_t> bytes_by_age;
  std::uint64_t total = 0;
  for_each_file([&](const std::string& /*path*/, const Stamp& file) {
    bytes_by_age[rough_age(file, now)] += room_for(file.size);
    total += room_for(file.size);
  });
  std::uint64_t younger = 0;
  auto border = bytes_by_age.begin();
  while (border != bytes_by_age.end() && younger + border->second <= size) {
    younger += border++->second;
  }
  if (border == bytes_by_age.end()) return total;
  std::uint64_t room_at_border = size - younger;
  for_each_file([&](const std::string& path, const Stamp& file) {
    const std::uint64_t age = rough_age(file, now);
    const std::uint64_t bytes = room_for(file.size);
    if (age < border->first) return;
    if (age == border->first && bytes <= room_at_border) {
      room_at_border -= bytes;
    } else if (remove_file(path) == 0) {
      total -= std::min(total, bytes);
    }
  });
  return total;
}

std::uint64_t CacheFolder::clear() const {
  if (!entry_exists(entries())) return 0;
  open();
  const std::uint64_t before = size();
  std::uint64_t after = 0;
  update_count([&](std::optional<std::uint64_t> /*count*/) { return after = evict_down_to(0); });
  return before - std::min(before, after);
}

std::optional<std::uint64_t> parse_size(std::string_view text) {
  constexpr double kLargest = 1e18;
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  double size = 0;
  if (std::from_chars(text.data(), text.data() + end, size).ptr != text.data() + end) return {};
  std::string unit(trim(text.substr(end)));
  for (char& letter : unit) letter = static_cast<char>(std::toupper(letter));
  if (unit.ends_with('B')) unit.pop_back();
  if (unit.size() > 1 || !contains(kUnits, unit)) return {};
  for (std::size_t power = unit.empty() ? 0 : kUnits.find(unit) + 1; power > 0; --power) {
    size *= kThousand;
  }
  if (size < 1 || size > kLargest) return {};
  return static_cast<std::uint64_t>(size);
}

std::string describe_size(std::uint64_t bytes) {
  std::size_t unit = 0;
  std::uint64_t tenths = bytes / (kThousand / 10);
  for (; tenths >= 10 * kThousand && unit + 1 < kUnits.size(); ++unit) tenths /= kThousand;
  return concat(std::to_string(tenths / 10), ".", std::to_string(tenths % 10), " ",
                kUnits.substr(unit, 1), "B");
}

}  // namespace mk2ninja

#include "mk2ninja/reuse/cache/content_memo.h"

#include <array>

#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/tool_run.h"

namespace mk2ninja {
namespace {

template <typename T>
Hash hash_object(const T& object, Hash seed) {
  return hash_bytes({reinterpret_cast<const char*>(&object), sizeof object}, seed);
}

struct MemoRow {
  struct Body {
    Digest digest;
    std::uint32_t path_tag = 0;
    std::uint16_t has_compiler_marker = 0;
    std::uint16_t may_call_stat = 0;
  } body;
  Hash check = 0;  ///< Of the body, the path and the stamp.
};
using MemoBucket = std::array<MemoRow, 4>;
constexpr Hash kMemoBuckets = 1 << 14;

/// A program reaches the kernel's answer through one of these names, or is linked statically.
bool names_stat_call(std::string_view program) {
  using namespace std::string_view_literals;
  const auto is_there = [program](std::string_view name) { return contains(program, name); };
  constexpr std::array kNames{"stat\0"sv,    "stat64\0"sv, "statat"sv, "statx\0"sv,
                              "syscall\0"sv, "dlsym\0"sv,  "fts_"sv,   "ftw"sv};
  return !is_there("libc.so.6\0"sv) || std::ranges::any_of(kNames, is_there);
}

}  // namespace

ContentFacts ContentFacts::of(const std::string& path, std::string_view bytes) {
  constexpr std::size_t kLargestSearched = 1 << 20;
  const bool is_elf = bytes.starts_with("\177ELF");
  const bool is_archive = bytes.starts_with("!<arch>\n");
  return {digest_of(bytes), !is_elf && !is_archive && mk2ninja::has_compiler_marker(path, bytes),
          !is_elf || bytes.size() > kLargestSearched || names_stat_call(bytes)};
}

std::optional<ContentFacts> ContentMemo::examine(const std::string& path,
                                                 const Stamp& stamp) const {
  static const Hash build = build_identity();
  const Hash of_path = hash_bytes(path, build);
  const Hash key = hash_object(stamp, of_path);
  const std::uint64_t offset = of_path % kMemoBuckets * sizeof(MemoBucket);
  MemoBucket bucket{};
  read_at(table_, offset, &bucket, sizeof bucket);
  for (const auto& [body, check] : bucket) {
    if (check != hash_object(body, key)) continue;
    return ContentFacts{body.digest, body.has_compiler_marker != 0, body.may_call_stat != 0};
  }

  const Time before_reading = file_clock();
  const FileContent file = read_file(path);
  if (file.error != 0 || file.stamp.modified != stamp.modified || file.text.size() != stamp.size) {
    return std::nullopt;
  }
  const ContentFacts facts = ContentFacts::of(path, file.text);
  if (file.stamp != stamp || file.has_weak_stamp(before_reading)) return facts;
  MemoRow row{{facts.digest, static_cast<std::uint32_t>(of_path >> 32U), facts.has_compiler_marker,
               facts.may_call_stat}};
  row.check = hash_object(row.body, key);
  const auto* free = std::ranges::find_if(bucket, [&row](const MemoRow& each) {
    return each.check == 0 || each.body.path_tag == row.body.path_tag;
  });
  const std::size_t way =
      free != bucket.end() ? static_cast<std::size_t>(free - bucket.begin()) : key % bucket.size();
  write_at(table_, offset + way * sizeof row, &row, sizeof row);
  return facts;
}

}  // namespace mk2ninja

#include "mk2ninja/reuse/cache/content_memo.h"

#include <array>

#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/tool_run.h"

namespace mk2ninja {
namespace {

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
  const Hash key = hash_bytes(path, build);
  if (const std::optional<Row> row = table_.find(key); row && row->stamp == hash_object(stamp)) {
    return ContentFacts{row->digest, row->has_compiler_marker != 0, row->may_call_stat != 0};
  }

  const Time before_reading = file_clock();
  const FileContent file = read_file(path);
  if (file.error != 0 || file.stamp.modified != stamp.modified || file.text.size() != stamp.size) {
    return std::nullopt;
  }
  const ContentFacts facts = ContentFacts::of(path, file.text);
  if (file.stamp != stamp || file.has_weak_stamp(before_reading)) return facts;
  table_.put(key,
             {hash_object(stamp), facts.digest, facts.has_compiler_marker, facts.may_call_stat});
  return facts;
}

}  // namespace mk2ninja

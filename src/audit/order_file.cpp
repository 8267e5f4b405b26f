#include "mk2ninja/audit/order_file.h"

#include <cerrno>

namespace mk2ninja {

namespace {

constexpr std::string_view kHeader = "mk2ninja order 1";
constexpr std::string_view kEnd = "end";
constexpr std::string_view kWaits = "wait";
constexpr std::string_view kWrites = "write";

template <typename Pair>
auto fields_of(Pair& pair) {
  return std::array{&pair.directory, &pair.first,        &pair.then,
                    &pair.file,      &pair.witnesses[0], &pair.witnesses[1]};
}

std::string escape(std::string_view field) {
  return replace_all(replace_all(replace_all(field, "%", "%25"), "\t", "%09"), "\n", "%0A");
}

std::string unescape(std::string_view field) {
  if (!contains(field, '%')) return std::string(field);
  return replace_all(replace_all(replace_all(field, "%0A", "\n"), "%09", "\t"), "%25", "%");
}

std::string_view take_field(std::string_view& line) {
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(std::min(field.size() + 1, line.size()));
  return field;
}

std::optional<SavedPair> parse_pair(std::string_view line) {
  const std::string_view kind = take_field(line);
  SavedPair pair{.writes_file = kind == kWrites};
  for (std::string* field : fields_of(pair)) {
    if ((*field = unescape(take_field(line))).empty()) return std::nullopt;
  }
  return is_one_of(kind, {kWaits, kWrites}) && line.empty() ? std::optional(pair) : std::nullopt;
}

}  // namespace

std::string order_file_in(std::string_view state_folder) { return concat(state_folder, "/order"); }

std::string format_order(const std::vector<SavedPair>& pairs) {
  std::string text = concat(kHeader, "\n");
  for (const SavedPair& pair : pairs) {
    text += pair.writes_file ? kWrites : kWaits;
    for (const std::string* field : fields_of(pair)) text += "\t" + escape(*field);
    text += '\n';
  }
  return concat(text, kEnd, "\n");
}

std::vector<SavedPair> parse_order(const std::string& path, const FileContent& content) {
  if (content.error == ENOENT || content.error == ENOTDIR) return {};
  if (content.error != 0) fail_to("read", path, content.error);
  std::vector<SavedPair> pairs;
  std::string_view rest = content.text;
  std::uint32_t number = 1;
  for (bool is_sound = trim(take_line(rest)) == kHeader; is_sound;) {
    ++number;
    const std::string_view line = trim(take_line(rest));
    if (line == kEnd && trim(rest).empty()) return pairs;
    std::optional<SavedPair> pair = parse_pair(line);
    if ((is_sound = pair.has_value())) pairs.push_back(std::move(*pair));
  }
  throw Error({Name(path), number},
              "the learned order is damaged; remove this file, or run mk2ninja --audit again");
}

}  // namespace mk2ninja

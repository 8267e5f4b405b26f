#include "mk2ninja/audit/learned_order.h"

#include <cerrno>
#include <unordered_set>

#include "mk2ninja/base/paths.h"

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

LearnedOrder::LearnedOrder(Observer& observer, const std::string& state_folder,
                           const std::string& directory) {
  const std::string path(path_from(directory, order_file_in(state_folder)));
  const std::vector<SavedPair> saved = parse_order(path, observer.read(Name(path)));
  if (saved.empty()) return;
  const std::string here = relative_path(parent_directory(state_folder), directory);
  for (const SavedPair& each : saved) {
    if (each.directory != here) continue;
    const Pair pair{Name(each.first), Name(each.then), Name(each.file), each.writes_file};
    by_then_.emplace(pair.then, pairs_.size());
    by_first_.emplace(pair.first, pairs_.size());
    pairs_.push_back(pair);
    if (pair.writes_file && !has(writers_, pair.first)) writers_.push_back(pair.first);
  }
}

Name LearnedOrder::key_of(const Node& node) {
  if (!node.is_double_colon_rule()) return node.name;
  return Name(concat(node.name.text(), "::", std::to_string(node.rule_number())));
}

bool LearnedOrder::is_side_effect(Name key) const {
  const auto [first, end] = by_then_.equal_range(key);
  return std::any_of(first, end,
                     [this](const auto& each) { return pairs_[each.second].writes_file; });
}

void LearnedOrder::walk(Name key, Direction direction,
                        const std::function<bool(Name, const Pair&)>& visit) const {
  const Index& index = direction == Direction::earlier ? by_then_ : by_first_;
  if (!index.contains(key)) return;
  std::unordered_set<Name, NameHash> seen{key};
  for (std::vector<Name> open{key}; !open.empty();) {
    auto [each, end] = index.equal_range(open.back());
    for (open.pop_back(); each != end; ++each) {
      const Pair& pair = pairs_[each->second];
      const Name partner = direction == Direction::earlier ? pair.first : pair.then;
      if (seen.insert(partner).second && visit(partner, pair)) open.push_back(partner);
    }
  }
}

}  // namespace mk2ninja

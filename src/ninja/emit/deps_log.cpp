#include "mk2ninja/ninja/emit/deps_log.h"

#include <cstring>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

namespace {

// Version 4, which every Ninja from 1.10 on reads. A record is its size and then 32-bit words:
// either a path with padding and the complement of its id, or an output's id, the time that the
// output had, and the ids of its inputs.
constexpr std::string_view kSignature = "# ninjadeps\n";
constexpr std::uint32_t kVersion = 4;
constexpr std::uint32_t kDepsRecord = 0x80000000;
constexpr std::size_t kWord = sizeof(std::uint32_t);
constexpr std::size_t kWordsBeforeInputs = 3;

class DepsLogWriter {
 public:
  DepsLogWriter() { word(kVersion); }

  void add(const LoggedEdge& edge) {
    // Ninja refuses a longer record. Without one, it remakes the output every time.
    constexpr std::size_t kMostInputs = 131'000;
    if (edge.inputs.size() > kMostInputs) return;
    // Ninja drops a record that is older than its output, so ours have the last time there is.
    std::vector<std::uint32_t> words{id_of(edge.output), 0xFFFFFFFF, 0x7FFFFFFF};
    for (const Name input : edge.inputs) words.push_back(id_of(input));
    word(static_cast<std::uint32_t>(words.size() * kWord) | kDepsRecord);
    out_.append(reinterpret_cast<const char*>(words.data()), words.size() * kWord);
  }

  std::string take() { return std::move(out_); }

 private:
  void word(std::uint32_t value) { out_.append(reinterpret_cast<const char*>(&value), kWord); }

  std::uint32_t id_of(Name path) {
    if (const std::uint32_t known = ids_.get(path)) return known - 1;
    const std::size_t padding = (kWord - path.text().size() % kWord) % kWord;
    word(static_cast<std::uint32_t>(path.text().size() + padding + kWord));
    out_.append(path.text()).append(padding, '\0');
    word(~count_);
    ids_[path] = ++count_;
    return count_ - 1;
  }

  std::string out_{kSignature};
  NameMap<std::uint32_t> ids_;  // Plus one.
  std::uint32_t count_ = 0;
};

struct DepsRecord {
  bool has_deps = false;
  std::string_view body;

  std::uint32_t word(std::size_t index) const {
    std::uint32_t value = 0;
    std::memcpy(&value, body.data() + index * kWord, kWord);
    return value;
  }
  std::string path() const {
    const std::string_view padded = body.substr(0, body.size() - kWord);
    return std::string(padded.substr(0, padded.find('\0')));
  }
  Time time() const { return static_cast<Time>(std::uint64_t{word(2)} << 32 | word(1)); }
  std::vector<std::uint32_t> input_set() const {
    std::vector<std::uint32_t> ids;
    for (std::size_t i = kWordsBeforeInputs; i < body.size() / kWord; ++i) ids.push_back(word(i));
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    return ids;
  }
};

/// Nothing at the end, or at a record that is cut short.
std::optional<DepsRecord> take_record(std::string_view& rest) {
  if (rest.size() < kWord) return std::nullopt;
  const std::uint32_t head = DepsRecord{.body = rest}.word(0);
  const DepsRecord record{(head & kDepsRecord) != 0, rest.substr(kWord, head & ~kDepsRecord)};
  if (record.body.size() != (head & ~kDepsRecord) ||
      record.body.size() < (record.has_deps ? kWordsBeforeInputs : 1) * kWord) {
    return std::nullopt;
  }
  rest.remove_prefix(kWord + record.body.size());
  return record;
}

bool confirms(std::string_view ours, std::string_view added) {
  std::vector<DepsRecord> paths;
  std::vector<DepsRecord> deps;
  ours.remove_prefix(kSignature.size() + kWord);
  while (const std::optional<DepsRecord> record = take_record(ours)) {
    if (record->has_deps) {
      deps.resize(paths.size());
      deps[record->word(0)] = *record;
    } else {
      paths.push_back(*record);
    }
  }
  while (!added.empty()) {
    const std::optional<DepsRecord> record = take_record(added);
    if (!record || !record->has_deps) return false;
    const std::uint32_t output = record->word(0);
    if (output >= deps.size() || !deps[output].has_deps ||
        record->input_set() != deps[output].input_set() ||
        stamp_of(paths[output].path()).modified > record->time()) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::string render_deps_log(const std::vector<LoggedEdge>& edges) {
  DepsLogWriter writer;
  for (const LoggedEdge& edge : edges) writer.add(edge);
  return writer.take();
}

DepsLogState classify_deps_log(std::string_view log, const DepsLogSeal& seal) {
  const std::string_view ours = log.substr(0, seal.size);
  if (ours.size() != seal.size || hash_bytes(ours) != seal.hash) return DepsLogState::lost;
  if (log.size() == seal.size) return DepsLogState::intact;
  return confirms(ours, log.substr(seal.size)) ? DepsLogState::confirmed
                                               : DepsLogState::contradicted;
}

}  // namespace mk2ninja

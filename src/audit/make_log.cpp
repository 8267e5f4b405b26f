#include "mk2ninja/audit/make_log.h"

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/os/locale.h"

namespace mk2ninja {

bool ListingTrace::covers(const std::string& entry) const {
  const auto matches = [&entry](const std::string& each) { return matches_wildcard(each, entry); };
  return has(names, hash_bytes(entry)) || std::ranges::any_of(wildcards, matches);
}

bool RecipeTrace::leaves_files() const {
  return std::ranges::any_of(files,
                             [](const FileTrace& file) { return file.writes && file.remains; });
}

template <typename Codec>
void transfer(Codec& codec, BlindSpot& spot) {
  transfer_enum(codec, spot.cause, BlindSpot::Cause::tracer_failed);
  transfer(codec, spot.detail);
}

std::string encode_log(const MakeLog& log) {
  Encoder encoder;
  encode(encoder, log);
  const std::string bytes = encoder.finish();
  return concat(std::to_string(bytes.size()), "\n", bytes);
}

std::vector<MakeLog> decode_logs(std::string_view bytes) {
  std::vector<MakeLog> logs;
  Arena unused;
  while (!bytes.empty()) {
    const auto size = static_cast<std::size_t>(parse_integer(take_line(bytes)).value_or(-1));
    if (size > bytes.size()) throw Damaged();
    Decoder decoder(bytes.substr(0, size), unused);
    logs.push_back(decode<MakeLog>(decoder));
    bytes.remove_prefix(size);
  }
  return logs;
}

}  // namespace mk2ninja

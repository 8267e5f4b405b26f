#include "mk2ninja/history/build_log.h"

#include "mk2ninja/base/record_file.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

/// Raise it with any change to the three `fields` functions.
constexpr Hash kLogFormat = 1;
constexpr std::string_view kWorkWord = "work";
constexpr std::string_view kIdleWord = "idle";

struct LogEntry {
  std::string_view kind;
  std::string_view body;
};

LogEntry take_entry(std::string_view& bytes) {
  std::string_view line = take_line(bytes);
  const std::string_view kind = take_until(line, " ");
  if (!is_one_of(kind, {kWorkWord, kIdleWord})) return {kind, line};
  const std::string_view body =
      bytes.substr(0, static_cast<std::size_t>(parse_integer(line).value_or(0)));
  bytes.remove_prefix(body.size());
  return {kind, body};
}

}  // namespace

std::string BuildLog::entry_for(const LoggedMake& make) {
  const std::string body = encode_file(make, kLogFormat);
  return concat(std::ranges::any_of(make.jobs, &LoggedJob::is_work) ? kWorkWord : kIdleWord, " ",
                std::to_string(body.size()), "\n", body);
}

BuildLog BuildLog::parse(std::string_view bytes) {
  BuildLog log;
  while (!bytes.empty()) {
    auto [kind, body] = take_entry(bytes);
    if (kind == kDirectCompile) {
      const std::optional<Time> uptime = parse_uptime(take_until(body, " "));
      if (uptime && !body.empty()) log.direct_compiles.push_back({Name(body), *uptime});
    } else if (auto make = decode_file<LoggedMake>(body, kLogFormat)) {
      log.makes.push_back(std::move(*make));
    }
  }
  return log;
}

bool BuildLog::has_work(std::string_view bytes) {
  while (!bytes.empty()) {
    if (is_one_of(take_entry(bytes).kind, {kWorkWord, kDirectCompile})) return true;
  }
  return false;
}

}  // namespace mk2ninja

#include "mk2ninja/exec/stable_shells.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/os/secrets.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

std::string as_literal_expression(std::string_view text) {
  std::string expression;
  for (const char c : text) {
    if (contains(R"(\.+*?()|[]{}^$)", c)) expression += '\\';
    expression += c == '\n' ? "\\n" : std::string(1, c);
  }
  return expression;
}

/// A regular expression for this command and for hardly any other. It shows no secret.
std::string expression_for_command(std::string_view command) {
  constexpr std::size_t kLongestStart = 24;
  constexpr std::size_t kLongestEnd = 72;
  const std::string concealed = known_secrets().conceal(command);
  std::size_t start = command.size();
  std::size_t end = 0;
  if (concealed != command) {
    start =
        static_cast<std::size_t>(std::ranges::mismatch(command, concealed).in1 - command.begin());
    end = static_cast<std::size_t>(
        std::mismatch(command.rbegin(), command.rend(), concealed.rbegin(), concealed.rend())
            .first -
        command.rbegin());
  } else if (command.size() <= kLongestStart + kLongestEnd) {
    return concat("^", as_literal_expression(command), "$");
  } else {
    end = command.size();
  }
  // Neither part may end within a character.
  const auto is_within_character = [command](std::size_t at) {
    return at < command.size() && (static_cast<unsigned char>(command[at]) & 0xC0U) == 0x80U;
  };
  start = std::min(start, kLongestStart);
  while (start > 0 && is_within_character(start)) --start;
  std::size_t rest = std::max(start, command.size() - std::min(end, kLongestEnd));
  while (is_within_character(rest)) ++rest;
  return concat("(?s)^", as_literal_expression(command.substr(0, start)), ".*",
                as_literal_expression(command.substr(rest)), "$");
}

}  // namespace

StableShells::StableShells(const Strings& expressions, std::string_view state_folder)
    : commands_(expressions, "--stable-shell"),
      folder_(state_folder.empty() ? "" : stable_shell_folder_in(state_folder)) {}

std::string StableShells::path_for(const Effect& call) const {
  return join_path(folder_, to_hex(hash_bytes(call.subject, hash_bytes(current_directory()))));
}

bool StableShells::is_vouched_for(const Effect& call) const {
  return !folder_.empty() && commands_.matches(call.subject);
}

bool StableShells::recall(Effect& call) const {
  if (!is_vouched_for(call)) return false;
  auto kept = decode_file<std::tuple<std::string, int>>(StoredFile(path_for(call)).bytes(),
                                                        program_identity());
  if (kept) std::tie(call.output, call.status) = std::move(*kept);
  return kept.has_value();
}

void StableShells::keep(const Effect& call) const {
  // A command that was interrupted has no result.
  if (!is_vouched_for(call) || call.status > kSignalBase) return;
  store_in_cache(path_for(call),
                 encode_file(std::tie(call.output, call.status), program_identity()));
}

std::optional<std::string> StableShells::advise(const Effect& call, Time duration) const {
  constexpr int kRunsBeforeAdvice = 3;
  if (duration <= kSecond || folder_.empty() || is_vouched_for(call)) return std::nullopt;
  const std::string path = path_for(call) + "-slow";
  const Hash result = hash_bytes(call.output, static_cast<Hash>(call.status));
  auto [last_result, runs] = decode_file<std::tuple<Hash, int>>(StoredFile(path).bytes(), 0)
                                 .value_or(std::tuple(result, 0));
  if (runs == kRunsBeforeAdvice) return std::nullopt;
  runs = last_result == result ? runs + 1 : 1;
  store_in_cache(path, encode_file(std::tie(result, runs), 0));
  if (runs < kRunsBeforeAdvice) return std::nullopt;
  return concat(
      "note: this $(shell) call takes over a second and keeps giving the same result; "
      "if it need not run in every build, give mk2ninja --stable-shell ",
      shell_quote(expression_for_command(call.subject)));
}

}  // namespace mk2ninja

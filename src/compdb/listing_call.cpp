#include "mk2ninja/compdb/listing_call.h"

#include <set>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kPartial = "partial";

}  // namespace

std::string ListingCall::format() const {
  return join(
      {shell_quote(program_path()), std::string(kListCompilesOption), shell_quote(compile_database),
       shell_quote(state_folder), shell_quote(log), std::string(is_partial ? kPartial : "whole")},
      " ");
}

ListingCall ListingCall::take_from(Strings& words) {
  constexpr std::ptrdiff_t kOwnWords = 4;
  if (std::ssize(words) < kOwnWords) {
    throw Error(concat(kListCompilesOption, " is for the commands that mk2ninja starts"));
  }
  ListingCall call{words[0], words[1], words[2], words[3] == kPartial};
  words.erase(words.begin(), words.begin() + kOwnWords);
  return call;
}

void note_unlisted(const ListingCall& call, std::string_view directory, std::string_view reason) {
  append_to_file(call.log, concat(directory, "\t", take_line(reason), "\n"));
}

bool is_repeated(const Runtime& runtime, const ListingCall& call) {
  Hash hash = hash_bytes(join(format_arguments(runtime.options), "\n"),
                         hash_bytes(runtime.invocation.directory));
  for (const auto& [name, value] : runtime.environment.entries()) {
    if (name == "MAKELEVEL" || name == "PWD" || guess::is_shell_bookkeeping(name)) continue;
    hash = hash_bytes(concat(name, "=", value), hash);
  }
  const std::string line = to_hex(hash) + "\n";
  const bool is_known = contains(read_file(call.log).text, line);
  return !append_to_file(call.log, line) || is_known;
}

void report_unlisted(Runtime& runtime, const ListingCall& call) {
  const std::string text = read_file(call.log).text;
  std::set<std::string> reported;
  for (std::string_view log = text; !log.empty();) {
    const std::string line = replace_all(take_line(log), kUnknownText, "...");
    const std::size_t tab = line.find('\t');
    const std::string directory = normalize_path(std::string_view(line).substr(0, tab));
    if (tab == kNotFound || !reported.insert(directory).second) continue;
    runtime.console.warn(concat("cannot list all compiles of '",
                                path_from(runtime.invocation.directory, directory),
                                "' before a build: ", line.substr(tab + 1)));
  }
}

}  // namespace mk2ninja

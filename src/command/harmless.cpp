#include "mk2ninja/command/harmless.h"

#include <utility>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/words.h"

namespace mk2ninja {

namespace {

struct HarmlessTool {
  std::string_view names;
  std::string_view harmful;  ///< How the arguments begin that make it write or run something.
};

constexpr HarmlessTool kHarmlessTools[] = {
    {": true false test [ echo printf cd pwd set shift export unset local readonly read"},
    {"exit return break continue umask type which pkg-config pkgconf"},
    {"cat head cut tr grep wc ls expr seq basename dirname realpath readlink"},
    {"uname arch nproc getconf id whoami printenv"},
    {"find", "-exec -ok -delete -fprint -fls"},
};

bool begins_with_any(std::string_view word, std::string_view beginnings) {
  for (const std::string_view beginning : Words(beginnings)) {
    if (word.starts_with(beginning)) return true;
  }
  return false;
}

/// Other commands of sed, and other flags of `s`, can write files and start programs.
bool only_substitutes(std::string_view script) {
  while (script.size() > 1 && script[0] == 's') {
    std::size_t at = 2;
    for (int parts = 0; parts < 2; ++at) {
      if (at >= script.size()) return false;
      if (script[at] == script[1]) ++parts;
      if (script[at] == '\\') ++at;
    }
    script.remove_prefix(std::min(script.find_first_not_of("gp123456789; ", at), script.size()));
  }
  return script.empty();
}

bool is_harmless_sed(const Strings& words) {
  bool has_script = false;
  for (std::size_t at = 1; at < words.size(); ++at) {
    if (is_one_of(words[at], {"-e", "-n", "-E", "-r"})) continue;
    const bool is_script = !std::exchange(has_script, true) || words[at - 1] == "-e";
    if (is_script ? !only_substitutes(words[at]) : words[at].starts_with('-')) return false;
  }
  return true;
}

/// Programs such as sdl2-config answer questions about an installed library.
bool asks_for_flags(std::string_view name, const Strings& words) {
  const auto is_question = [](const std::string& word) {
    return begins_with_any(
        word, "--cflags --cppflags --cxxflags --include --lib --ldflags --prefix --version");
  };
  return (name.ends_with("-config") || name.ends_with("_config")) &&
         std::any_of(words.begin(), words.end(), is_question);
}

}  // namespace

bool is_harmless(const ShellCommand& command) {
  const Strings words = command.arguments();
  if (words.empty() || words == Strings{"exec"}) return true;
  if (!command.program()->is_literal ||
      !is_one_of(directory_part(words[0]), {"", "/bin/", "/usr/bin/", "/usr/local/bin/"})) {
    return false;
  }
  const std::string_view name = file_part(words[0]);
  if (name == "sed") return command.has_literal_arguments() && is_harmless_sed(words);
  if (name == "sort") return words.size() == 1 || words == Strings{words[0], "-u"};
  if (name == "command") return words.size() > 1 && words[1] == "-v";
  for (const HarmlessTool& tool : kHarmlessTools) {
    if (!is_word_of(name, tool.names)) continue;
    const auto is_harmful = [&tool](const std::string& word) {
      return begins_with_any(word, tool.harmful);
    };
    return tool.harmful.empty() || (command.has_literal_arguments() &&
                                    std::none_of(words.begin(), words.end(), is_harmful));
  }
  return asks_for_flags(name, words);
}

}  // namespace mk2ninja

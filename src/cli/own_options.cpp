#include "own_options.h"

#include <boost/program_options.hpp>
#include <sstream>

namespace mk2ninja {

namespace {

namespace po = boost::program_options;

po::options_description own_options(CommandLine& line) {
  constexpr unsigned kWidth = 80;
  TranslationOptions& translation = line.translation;
  const auto optional_target = [](std::optional<std::string>& field) {
    return po::value<std::string>()->implicit_value("", "")->value_name("TARGET")->notifier(
        [&field](const std::string& value) { field = value; });
  };
  po::options_description options(kWidth);
  options.add_options()("run", po::bool_switch(&line.run), "build now, as make would")(
      "audit", po::bool_switch(&line.audit), "build serially, and learn the order for -j")(
      "saved", po::bool_switch(&line.saved), "with --run: add the saved variables")(
      "show", po::bool_switch(&line.show), "print the saved call")(
      "explain", optional_target(line.explain), "say what falls back to the executor, and why")(
      "graph", optional_target(line.graph), "print the graph as Graphviz text")(
      "compdb", po::bool_switch(&translation.compdb), "also keep compile_commands.json")(
      "output", po::value(&translation.output)->value_name("FILE"),
      "write FILE in place of build.ninja")("force", po::bool_switch(&line.force),
                                            "overwrite a manifest that is not ours")(
      "fallback", po::value(&translation.fallback)->value_name("REGEX"),
      "send matching targets to the executor")(
      "stable-shell", po::value(&translation.stable_shells)->value_name("REGEX"),
      "do not repeat matching $(shell) commands")("track-commands",
                                                  po::bool_switch(&translation.track_commands),
                                                  "also rebuild when a command changes")(
      "ordered", po::bool_switch(&translation.ordered), "run phony prerequisites left to right")(
      "no-reuse", po::bool_switch(&translation.no_reuse), "run even what would change nothing")(
      "verify-reuse", po::bool_switch(&translation.verify_reuse),
      "run every step, and fail if skipping was wrong")("progress", po::bool_switch(&line.progress),
                                                        "with --run: show a status line")(
      "stats", po::bool_switch(&line.stats), "print where the time went, and what ran");
  return options;
}

}  // namespace

void take_own_options(Strings& words, CommandLine& command_line) {
  const auto is_long_option = [](const std::string& word) {
    return word.size() > 2 && word.starts_with("--");
  };
  if (std::none_of(words.begin(), words.end(), is_long_option)) return;
  const po::options_description options = own_options(command_line);
  // Boost knows neither `-j 4` nor `-ks`, so it sees only the words that are ours.
  Strings ours;
  Strings others;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const std::string& word = words[at];
    const po::option_description* option =
        is_long_option(word) ? options.find_nothrow(word.substr(2, word.find('=') - 2), false)
                             : nullptr;
    if (option == nullptr) {
      const std::size_t last =
          word == "--" ? words.size() - 1
                       : std::min(words.size() - 1, at + (takes_next_word(word) ? 1 : 0));
      for (; at < last; ++at) others.push_back(words[at]);
      others.push_back(words[last]);
      continue;
    }
    ours.push_back(word);
    if (contains(word, '=') || at + 1 == words.size() || option->semantic()->max_tokens() == 0) {
      continue;
    }
    const std::string& next = words[at + 1];
    if (option->semantic()->min_tokens() > 0 || (!next.starts_with('-') && !contains(next, '='))) {
      ours.back() += "=" + words[++at];
    }
  }
  words = std::move(others);
  try {
    po::variables_map values;
    po::store(po::command_line_parser(ours).options(options).run(), values);
    po::notify(values);
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

std::string describe_own_options() {
  constexpr std::size_t kHelpColumn = 32;
  CommandLine unused;
  std::string text;
  const po::options_description options = own_options(unused);
  for (const auto& option : options.options()) {
    const auto& value = *option->semantic();
    std::string line = concat("  --", option->long_name(),
                              value.max_tokens() == 0
                                  ? ""
                                  : (value.min_tokens() == 0 ? " [TARGET]" : " " + value.name()));
    line.resize(kHelpColumn, ' ');
    text += concat(line, option->description(), "\n");
  }
  return text;
}

}  // namespace mk2ninja

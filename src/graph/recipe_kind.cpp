#include "mk2ninja/graph/recipe_kind.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/graph/compile_command.h"
#include "mk2ninja/syntax/shell_words.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kPromptingPrograms[] = {
    "read", "sudo", "doas", "su",     "pkexec",  "gpg",       "gpg2",
    "ssh",  "scp",  "sftp", "passwd", "ssh-add", "ssh-keygen"};

/// Past assignments and the shell's keywords. Empty if there is none.
std::string_view program_of(const Strings& words) {
  for (const std::string& word : words) {
    if (!contains(word, '=') && !is_one_of(word, {"if", "then", "else", "elif", "do", "while", "!",
                                                  "{", "exec", "env", "time"})) {
      return file_part(word);
    }
  }
  return {};
}

bool is_tool(std::string_view program, std::string_view name) {
  return program == name || program.ends_with(concat("-", name));
}

std::string_view label_of_command(const Strings& words) {
  const std::string_view program = program_of(words);
  if (is_tool(program, "ar")) return "AR";
  if (is_tool(program, "ld") || has(words, "--mode=link") || has(words, "cmake_link_script")) {
    return "LINK";
  }
  if (!calls_compiler(words) || has(words, "-E") || has(words, "-M") || has(words, "-MM")) {
    return {};
  }
  return has(words, "-c") || has(words, "-S") ? "CC" : "LINK";
}

}  // namespace

std::string_view label_of(const Node& node, std::span<const Command> commands) {
  std::string_view label = kPlainLabel;
  if (node.marks.phony) return label;
  for (const Command& command : commands) {
    for (const Strings& words : sketch_commands(command.text)) {
      // An object stays a compile, whatever its recipe does afterwards.
      if (label == "CC" && is_object_file(node.name.text())) return label;
      if (const std::string_view own = label_of_command(words); !own.empty()) label = own;
    }
  }
  return label;
}

bool is_action(const Node& node, std::span<const Command> commands) {
  const std::string_view file = file_part(node.name.text());
  const auto names_target = [file](const Command& command) {
    return contains(command.written, "$@") || contains(command.written, "$(@") ||
           contains(command.text, concat("> ", file)) || contains(command.text, concat(">", file));
  };
  if (node.marks.phony) return true;
  return suffix_of(file).empty() && std::none_of(commands.begin(), commands.end(), names_target) &&
         label_of(node, commands) == kPlainLabel;
}

bool calls_build_tool(const Command& command) {
  if (command.recursive) return true;
  if (!contains(command.text, "make") && !contains(command.text, "ninja")) return false;
  const std::vector<Strings> commands = sketch_commands(command.text);
  return std::any_of(commands.begin(), commands.end(), [](const Strings& words) {
    return is_one_of(program_of(words), {"make", "gmake", "mk2ninja-make", "ninja", "ninja-build"});
  });
}

bool calls_compiler_in(const Command& command) {
  const std::vector<Strings> commands = sketch_commands(command.text);
  return std::any_of(commands.begin(), commands.end(), calls_compiler);
}

bool asks_for_input(const Command& command) {
  const std::string_view text = command.text;
  const auto occurs = [text](std::string_view name) { return contains(text, name); };
  if (occurs("/dev/tty")) return true;
  if (std::none_of(std::begin(kPromptingPrograms), std::end(kPromptingPrograms), occurs)) {
    return false;
  }
  const bool has_own_input = contains(replace_all(text, "||", ""), '|') || contains(text, '<');
  const std::vector<Strings> commands = sketch_commands(text);
  return std::any_of(commands.begin(), commands.end(), [has_own_input](const Strings& words) {
    const std::string_view program = program_of(words);
    return has(std::span(kPromptingPrograms), program) && !(program == "read" && has_own_input);
  });
}

}  // namespace mk2ninja

#include "mk2ninja/command/missing_files.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/host/files.h"

namespace mk2ninja {

namespace {

/// The values of an option such as `-I`, joined to it or not.
Strings values_of(std::string_view option, const Strings& words) {
  Strings values;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!words[i].starts_with(option)) continue;
    const bool is_apart = words[i] == option && i + 1 < words.size();
    values.push_back(is_apart ? words[i + 1] : words[i].substr(option.size()));
  }
  return values;
}

/// Empty for any other line.
std::string_view included_by(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#') || !trim_left(line.substr(1)).starts_with("include")) return {};
  line.remove_prefix(std::min(line.find_first_of("\"<"), line.size() - 1) + 1);
  return line.substr(0, line.find_first_of("\">"));
}

class MissingFiles {
 public:
  Strings run(std::string_view line) {
    for (const ShellCommand& command : lex_shell_line(line).commands) add_command(command);
    return std::move(missing_);
  }

 private:
  void add_command(const ShellCommand& command) {
    const Strings arguments = command.arguments();
    const Strings outputs = values_of("-o", arguments);
    for (const ShellWord& word : command.words) {
      const bool is_output = word.role > ShellWord::Role::input || has(outputs, word.text);
      if (word.text.starts_with('-') || (&word == command.program() && !contains(word.text, '/'))) {
        continue;
      }
      add(is_output ? parent_directory(word.text) : word.text);
      if (guess::is_source_file(word.text)) add_headers(word.text, values_of("-I", arguments));
    }
    for (const std::string& library : values_of("-l", arguments)) {
      for (const std::string& directory : values_of("-L", arguments)) {
        const std::string stem = join_path(directory, "lib" + library);
        if (entry_exists(stem + ".a") || entry_exists(stem + ".so")) continue;
        for (const char* suffix : {".a", ".so"}) add(stem + suffix);
      }
    }
  }

  void add_headers(const std::string& source, const Strings& search_path) {
    constexpr std::size_t kMostFiles = 500;
    Strings files{normalize_path(source)};
    for (std::size_t i = 0; i < files.size() && i < kMostFiles; ++i) {
      const std::string text = is_regular_file(files[i]) ? read_file(files[i]).text : "";
      for (std::string_view rest = text; !rest.empty();) {
        const std::string_view header = included_by(take_line(rest));
        if (header.empty()) continue;
        Strings places{absolute_path(parent_directory(files[i]), header)};
        for (const std::string& each : search_path) places.push_back(absolute_path(each, header));
        const auto found = std::find_if(places.begin(), places.end(), entry_exists);
        if (found == places.end()) missing_.insert(missing_.end(), places.begin(), places.end());
        if (found != places.end() && !has(files, *found)) files.push_back(*found);
      }
    }
  }

  void add(std::string_view path) {
    for (std::string each = normalize_path(path); !entry_exists(each) && each != ".";
         each = parent_directory(std::string(each))) {
      missing_.push_back(each);
    }
  }

  Strings missing_;
};

}  // namespace

Strings missing_files_of(std::string_view line) { return MissingFiles().run(line); }

}  // namespace mk2ninja

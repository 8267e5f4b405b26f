#include "mk2ninja/audit/race_hint.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/reuse/tool_run.h"

namespace mk2ninja {
namespace {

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
    const Invocation call = as_compiler_call(command.arguments(), 0);
    const Strings outputs = call.values_of(Meaning::output);
    for (const ShellWord& word : command.words) {
      const bool is_output = word.role > ShellWord::Role::input || has(outputs, word.text);
      if (word.text.starts_with('-') || (&word == command.program() && !contains(word.text, '/'))) {
        continue;
      }
      add(is_output ? parent_directory(word.text) : word.text);
      if (guess::is_source_file(word.text)) {
        add_headers(word.text, call.values_of(Meaning::include_directory));
      }
    }
    for (const std::string& library : call.values_of(Meaning::library)) {
      for (const std::string& directory : call.values_of(Meaning::library_directory)) {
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

void RaceHint::suspect(std::string_view line, const Strings& own) {
  for (std::string& path : missing_files_of(line)) {
    const auto is_it = [&path](const std::string& each) { return normalize_path(each) == path; };
    if (std::none_of(own.begin(), own.end(), is_it)) missing_.push_back(std::move(path));
  }
}

void RaceHint::give(Console& console, const IsMade& is_made) {
  for (const std::string& path : std::exchange(missing_, {})) {
    if (!disk_.has_entry(path) && !is_made(path)) continue;
    console.always_give_hints();
    return console.hint(concat("'", path,
                               "' was missing, and another target may not have made it in time. "
                               "mk2ninja --audit finds such races, and learns the order"));
  }
}

bool is_named_by_makefile_nearby(std::string_view path) {
  for (std::string_view folder = directory_part(path); !folder.empty();
       folder = directory_part(folder.substr(0, folder.size() - 1))) {
    for (const std::string_view makefile : kDefaultMakefiles) {
      if (has_whole_word(read_file(concat(folder, makefile)).text, file_part(path))) return true;
    }
  }
  return false;
}

}  // namespace mk2ninja

#include "mk2ninja/exec/compile_database.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kFileField = R"({"file": ")";
constexpr std::string_view kArgumentsField = R"(, "arguments": [)";

std::string json(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < ' ') {
      quoted += concat("\\u", to_hex(static_cast<Hash>(c)).substr(12));
    } else {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += c;
    }
  }
  return quoted + '"';
}

bool source_is_gone(std::string_view line, std::string_view below) {
  line.remove_prefix(kFileField.size());
  const std::string path(line.substr(0, line.find('"')));
  return path.starts_with(below) && !contains(path, '\\') && !entry_exists(path);
}

}  // namespace

void CompileDatabase::add(std::string_view make_directory, const CompileCommand& compile,
                          bool is_guess) {
  const std::string directory = absolute_path(make_directory, compile.directory);
  Strings arguments;
  for (const std::string& argument : compile.arguments) {
    const bool computed_source = contains(argument, '`') && argument.ends_with(compile.source);
    arguments.push_back(json(computed_source ? compile.source : argument));
  }
  const std::string key =
      concat(R"({"file": )", json(absolute_path(directory, compile.source)), R"(, "directory": )",
             json(directory), R"(, "output": )", json(compile.output));
  if (is_guess) guesses_.insert(key);
  entries_[key] = concat(key, kArgumentsField, join(arguments, ", "), "]}");
}

void CompileDatabase::merge_into(const std::string& file, const std::string& state_folder,
                                 std::optional<std::string_view> pruned) const {
  const Descriptor lock = lock_file(join_path(state_folder, "compdb.lock"));
  std::map<std::string, std::string> merged = entries_;
  const std::string old = read_file(file).text;
  for (std::string_view rest = old; !rest.empty();) {
    std::string_view line = take_line(rest);
    if (line.ends_with(',')) line.remove_suffix(1);
    const std::size_t key_end = line.find(kArgumentsField);
    if (!line.starts_with(kFileField) || key_end == kNotFound || !line.ends_with("]}")) continue;
    const std::string key(line.substr(0, key_end));
    if (guesses_.contains(key) ||
        (pruned && !entries_.contains(key) && !source_is_gone(line, *pruned))) {
      merged[key] = line;
    }
  }
  std::string text = "[";
  for (const auto& [key, line] : merged) text.append(text.size() > 1 ? ",\n" : "\n").append(line);
  update_file(file, text + "\n]\n", Access::shared, state_folder);
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/manifest.h"

#include <unordered_map>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kFirstLine =
    "# Written by mk2ninja from the makefiles. Changes here are lost.\n";

std::string escape_value(std::string_view text) { return replace_all(text, "$", "$$"); }

void append_path(std::string_view path, std::string& out) {
  static constexpr ByteSet kSpecial("$ :");
  out += ' ';
  for (std::size_t at = 0; (at = kSpecial.find_in(path)) != kNotFound; path.remove_prefix(at + 1)) {
    out.append(path.substr(0, at)).append(1, '$').append(1, path[at]);
  }
  out += path;
}

/// Ninja would put quotes round any other name in `$in` and `$out`.
bool is_plain_path(std::string_view path) {
  return !path.empty() && std::all_of(path.begin(), path.end(), [](char c) {
    return is_word_char(c) || contains("+-./", c);
  });
}

/// Replaces `name` where it stands as a word, or as the start of a longer file name.
void abbreviate(std::string& command, std::string_view name, std::string_view variable) {
  if (!is_plain_path(name)) return;
  for (std::size_t at = 0; (at = command.find(name, at)) != kNotFound;) {
    const std::size_t end = at + name.size();
    const bool inside = (at > 0 && !contains(" '\"=,>", command[at - 1])) ||
                        (end < command.size() && !contains(" '\".;", command[end]));
    if (!inside) command.replace(at, name.size(), variable);
    at += inside ? 1 : variable.size();
  }
}

class ManifestWriter {
 public:
  ManifestWriter(const Plan& plan, const Layout& layout) : plan_(plan), layout_(layout) {}

  std::string write(const Settings& settings, std::string_view program, bool settles) {
    out_ = concat(kFirstLine, "ninja_required_version = 1.10\nbuilddir = ", layout_.folder(), "\n");
    write_regeneration(settings, program);
    out_ += "\npool serial\n  depth = 1\n";
    for (const Edge& edge : plan_.edges) {
      templates_.push_back(edge.command.empty() ? nullptr : &count_template(edge));
    }
    for (std::size_t i = 0; i < plan_.edges.size(); ++i) write_edge(plan_.edges[i], templates_[i]);
    if (settles) write_settling();
    out_ += "\ndefault";
    paths(plan_.defaults);
    if (settles) append_path(layout_.settled(), out_);
    out_ += '\n';
    return std::move(out_);
  }

 private:
  using Template =
      std::pair<const std::string, std::size_t>;  // A command, and how many edges have it.

  void paths(std::span<const Name> names, std::string_view separator = {}) {
    if (!names.empty()) out_ += separator;
    for (const Name name : names) append_path(name.text(), out_);
  }

  void write_regeneration(const Settings& settings, std::string_view program) {
    std::string arguments;
    for (const std::string& argument : settings.arguments) {
      arguments += " " + shell_quote(escape_line_breaks(argument));
    }
    const std::string quoted = escape_value(shell_quote(program));
    const std::string call = escape_value(executor_arguments(layout_, settings));
    out_ += concat("executor = exec ", quoted, call, "\n\nrule check\n  command = program=", quoted,
                   "; [ -x \"$$program\" ] || program=mk2ninja; exec \"$$program\"", call, " check",
                   escape_value(arguments),
                   "\n  description = Checking the makefiles\n  depfile = ", layout_.watched(),
                   "\n  generator = 1\n  restat = 1\n  pool = console\nbuild ", layout_.checked(),
                   ": check\nbuild");
    append_path(layout_.manifest(), out_);
    out_ += concat(": phony ", layout_.checked(), "\n");
  }

  void write_settling() {
    out_ += concat(
        "\nrule settle\n  command = $executor settle\n  description = Finishing\n  generator = "
        "1\nbuild ",
        layout_.settled(), ": settle");
    paths(plan_.final_files);
    paths(plan_.defaults, " ||");
    out_ += '\n';
  }

  static std::string_view stem_of(const Edge& edge) {
    return without_suffix(edge.outputs.front().text());
  }

  const Template& count_template(const Edge& edge) {
    std::string command =
        concat(edge.calls_executor ? "$executor " : "", escape_value(edge.command));
    if (edge.outputs.size() == 1) abbreviate(command, edge.outputs.front().text(), "${out}");
    if (!edge.inputs.empty()) abbreviate(command, edge.inputs.front().text(), "${in}");
    if (edge.has_depfile) abbreviate(command, stem_of(edge), "${stem}");
    Template& entry = *counts_.try_emplace(std::move(command), 0).first;
    ++entry.second;
    return entry;
  }

  /// Writes the rule if this is its first use.
  const std::string& rule_for(const Edge& edge, std::string_view command) {
    // `generator` makes Ninja go by timestamps alone, and `restat` makes it look again after a
    // command.
    std::string body = concat("  command = ", command, "\n  description = ", edge.label,
                              " $out\n  generator = 1\n", edge.restat ? "  restat = 1\n" : "");
    if (edge.has_depfile) {
      body += concat("  depfile = $out", kPrivateDepfileSuffix, "\n  deps = gcc\n");
    }
    if (edge.pool != Edge::Pool::any) {
      body += edge.pool == Edge::Pool::console ? "  pool = console\n" : "  pool = serial\n";
    }
    const auto [entry, added] = rules_.try_emplace(body);
    if (added) {
      const std::string_view kind =
          edge.calls_executor ? "fallback" : (edge.label == "CC" ? "compile" : "recipe");
      entry->second = concat(kind, "_", std::to_string(rules_.size()));
      out_ += concat("\nrule ", entry->second, "\n", body);
    }
    return entry->second;
  }

  void write_edge(const Edge& edge, const Template* command) {
    const bool shared = command != nullptr && command->second > 1;
    const std::string_view rule =
        command == nullptr ? std::string_view("phony")
                           : rule_for(edge, shared ? std::string_view(command->first) : "$run");
    out_ += "build";
    paths(edge.outputs);
    out_.append(": ").append(rule);
    const std::size_t explicit_inputs =
        command == nullptr ? edge.inputs.size() : std::min<std::size_t>(edge.inputs.size(), 1);
    paths(std::span(edge.inputs).first(explicit_inputs));
    paths(std::span(edge.inputs).subspan(explicit_inputs), " |");
    paths(edge.order_only, " ||");
    out_ += '\n';
    if (command == nullptr) return;
    if (!shared) {
      out_ += concat("  run = ", edge.calls_executor ? "$executor " : "",
                     escape_value(edge.command), "\n");
    } else if (edge.has_depfile && contains(command->first, "${stem}") &&
               is_plain_path(stem_of(edge))) {
      out_.append("  stem = ").append(stem_of(edge)).push_back('\n');
    }
    if (edge.shown != edge.outputs.front() || edge.outputs.size() > 1) {
      out_ += concat("  description = ", edge.label, " ",
                     escape_value(escape_line_breaks(edge.shown.text())), "\n");
    }
  }

  const Plan& plan_;
  const Layout& layout_;
  std::string out_;
  std::unordered_map<std::string, std::size_t> counts_;
  std::vector<const Template*> templates_;
  std::unordered_map<std::string, std::string> rules_;
};

}  // namespace

std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program, bool settles) {
  return ManifestWriter(plan, layout).write(settings, program, settles);
}

std::string executor_arguments(const Layout& layout, const Settings& settings) {
  return concat(" --edge ", shell_quote(layout.manifest()), " ", settings.id());
}

void refuse_foreign_manifest(const std::string& path) {
  if (!entry_exists(path) ||
      MappedFile(path).bytes().starts_with(kFirstLine.substr(0, kFirstLine.find(" from")))) {
    return;
  }
  throw Error(
      concat(path, " was not written by mk2ninja; use --force to overwrite it, or --output FILE"));
}

}  // namespace mk2ninja

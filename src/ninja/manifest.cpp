#include "mk2ninja/ninja/manifest.h"

#include <unordered_map>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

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

  std::string write(const Settings& settings, std::string_view program) {
    out_ = concat(kManifestSignature, " from the makefiles. Changes here are lost.\n",
                  "ninja_required_version = 1.10\nbuilddir = ", layout_.folder(), "\n");
    write_check(settings, program);
    if (plan_.job_limit > 0) {
      out_ += concat("\npool limited\n  depth = ", std::to_string(plan_.job_limit), "\n");
    }
    for (const Edge& edge : plan_.edges) {
      templates_.push_back(edge.command.empty() ? nullptr : &count_template(edge));
    }
    for (std::size_t i = 0; i < plan_.edges.size(); ++i) write_edge(plan_.edges[i], templates_[i]);
    out_ += "\ndefault";
    paths(plan_.defaults);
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

  void write_check(const Settings& settings, std::string_view program) {
    const std::string quoted = escape_value(shell_quote(program));
    const std::string origin = escape_value(EdgeOrigin{layout_.manifest(), settings.id()}.format());
    const std::string check = EdgeCall{EdgeCall::Kind::check, settings.arguments}.format();
    out_ += concat("executor = exec ", quoted, " ", origin, "\n\nrule check\n");
    out_ += concat("  command = program=", quoted, "; [ -x \"$$program\" ] || program=mk2ninja; ",
                   "exec \"$$program\" ", origin, " ", escape_value(check), "\n");
    out_ += "  description = Checking the makefiles\n  generator = 1\n  pool = console\n";
    out_ += concat("build ", layout_.always(), ": phony\n");
    out_ += concat("build ", layout_.check(), ": check\n");
    // Phony edges, so that neither `-t clean` nor an interrupt removes the two files.
    out_ += concat("build ", layout_.verdict(), ": phony ", layout_.check(), "\n");
    out_ +=
        concat("build ", escape_path(layout_.manifest()), ": phony || ", layout_.verdict(), "\n");
    out_ += concat("  dyndep = ", layout_.verdict(), "\n");
  }

  static std::string_view stem_of(const Edge& edge) {
    return without_suffix(edge.outputs.front().text());
  }

  const Template& count_template(const Edge& edge) {
    std::string command = concat(edge.call ? "$executor " : "", escape_value(edge.command));
    if (edge.outputs.size() == 1) abbreviate(command, edge.outputs.front().text(), "${out}");
    if (!edge.inputs.empty()) abbreviate(command, edge.inputs.front().text(), "${in}");
    if (!edge.depfile.empty()) {
      abbreviate(command, edge.depfile, "${depfile}");
      abbreviate(command, stem_of(edge), "${stem}");
    }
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
    if (edge.is_logged) body += "  deps = gcc\n";
    if (edge.pool != Edge::Pool::any) {
      body += edge.pool == Edge::Pool::console ? "  pool = console\n" : "  pool = limited\n";
    }
    const auto [entry, added] = rules_.try_emplace(body);
    if (added) {
      const std::string_view kind =
          edge.call ? "fallback" : (edge.label == "CC" ? "compile" : "recipe");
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
    if (command == nullptr) {
      if (edge.is_logged) out_ += "  deps = gcc\n";
      return;
    }
    if (!edge.depfile.empty()) out_.append("  depfile = ").append(edge.depfile).push_back('\n');
    if (!shared) {
      out_ += concat("  run = ", edge.call ? "$executor " : "", escape_value(edge.command), "\n");
    } else if (!edge.depfile.empty() && contains(command->first, "${stem}") &&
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
                            std::string_view program) {
  return ManifestWriter(plan, layout).write(settings, program);
}

std::string escape_path(std::string_view path) {
  std::string escaped;
  append_path(path, escaped);
  return escaped.substr(1);
}

void refuse_foreign_manifest(const std::string& path) {
  if (!entry_exists(path) || is_own_manifest(path)) return;
  throw Error(
      concat(path, " was not written by mk2ninja; use --force to overwrite it, or --output FILE"));
}

}  // namespace mk2ninja

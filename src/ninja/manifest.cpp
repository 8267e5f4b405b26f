#include "mk2ninja/ninja/manifest.h"

#include <unordered_map>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/syntax/shell_words.h"

namespace mk2ninja {

namespace {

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
    out_ = concat(
        kManifestSignature, " from the makefiles. Changes here are lost.\n",
        render_check(layout_, {layout_.manifest(), settings.id()}, settings.arguments, program));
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
  /// The edges that have one command, apart from their files.
  struct Sharing {
    std::size_t count = 0;
    Location place;
    bool has_several_places = false;
  };
  using Template = std::pair<const std::string, Sharing>;

  static std::string comment_for(Location place) {
    return place ? concat(" # ", escape_value(escape_line_breaks(place.str()))) : "";
  }

  void paths(std::span<const Name> names, std::string_view separator = {}) {
    if (!names.empty()) out_ += separator;
    for (const Name name : names) append_path(name.text(), out_);
  }

  static std::string_view stem_of(const Edge& edge) {
    return without_suffix(edge.outputs.front().text());
  }

  const Template& count_template(const Edge& edge) {
    std::string command = concat(edge.call ? "$executor " : "", escape_value(edge.command));
    if (edge.outputs.size() == 1) abbreviate(command, edge.outputs.front().text(), "${out}");
    if (!edge.inputs.empty()) abbreviate(command, edge.inputs.front().text(), "${in}");
    if (!edge.copy_number.empty()) {
      command = replace_all(command, concat("compile ", edge.copy_number, " "), "compile ${copy} ");
      abbreviate(command, stem_of(edge), "${stem}");
    }
    Template& entry = *counts_.try_emplace(std::move(command), Sharing{0, edge.place}).first;
    ++entry.second.count;
    entry.second.has_several_places |= entry.second.place != edge.place;
    return entry;
  }

  static std::string shared_command(const Template& command) {
    const Sharing& sharing = command.second;
    return command.first + (sharing.has_several_places ? " $place" : comment_for(sharing.place));
  }

  /// Writes the rule if this is its first use.
  const std::string& rule_for(const Edge& edge, std::string_view command) {
    // `generator` makes Ninja go by timestamps alone, and `restat` makes it look again after a
    // command.
    std::string body = concat("  command = ", command, "\n  description = ", edge.label,
                              " $out\n  generator = 1\n", edge.restat ? "  restat = 1\n" : "");
    if (edge.is_logged) {
      body += concat("  deps = gcc\n  depfile = ", layout_.depfile_copy("$copy"), "\n");
    }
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
    const bool shared = command != nullptr && command->second.count > 1;
    const std::string_view rule = command == nullptr
                                      ? std::string_view("phony")
                                      : rule_for(edge, shared ? shared_command(*command) : "$run");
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
    if (edge.is_logged) out_.append("  copy = ").append(edge.copy_number).push_back('\n');
    if (shared && command->second.has_several_places) {
      out_ += concat("  place =", comment_for(edge.place), "\n");
    }
    if (!shared) {
      out_ += concat("  run = ", edge.call ? "$executor " : "", escape_value(edge.command),
                     comment_for(edge.place), "\n");
    } else if (edge.is_logged && contains(command->first, "${stem}") &&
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
  std::unordered_map<std::string, Sharing> counts_;
  std::vector<const Template*> templates_;
  std::unordered_map<std::string, std::string> rules_;
};

}  // namespace

std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program) {
  return ManifestWriter(plan, layout).write(settings, program);
}

std::string render_check(const Layout& layout, const EdgeOrigin& origin, const Strings& arguments,
                         std::string_view program, std::string_view before) {
  const std::string quoted = escape_value(shell_quote(program));
  const std::string from = escape_value(origin.format());
  const std::string check = escape_value(EdgeCall{EdgeCall::Kind::check, arguments}.format());
  std::string out = concat("ninja_required_version = 1.10\nbuilddir = ", layout.folder(), "\n");
  out += concat("executor = exec ", quoted, " ", from, "\n\nrule check\n");
  out += concat("  command = ", escape_value(before), "program=", quoted,
                "; [ -x \"$$program\" ] || program=mk2ninja; exec \"$$program\" ", from, " ", check,
                "\n");
  out += "  description = Checking the makefiles\n  generator = 1\n  pool = console\n";
  out += concat("build ", layout.always(), ": phony\n");
  out += concat("build ", layout.check(), ": check\n");
  // Phony edges, so that neither `-t clean` nor an interrupt removes the two files.
  out += concat("build ", layout.verdict(), ": phony ", layout.check(), "\n");
  out += concat("build ", escape_path(layout.manifest()), ": phony || ", layout.verdict(), "\n");
  return concat(out, "  dyndep = ", layout.verdict(), "\n");
}

std::optional<std::pair<EdgeOrigin, EdgeCall>> find_check_call(std::string_view manifest) {
  const std::size_t rule = manifest.find("\nrule check\n");
  const std::size_t start = manifest.find(concat(" ", kEdgeOption, " "), rule);
  if (!manifest.starts_with(kManifestSignature) || start == kNotFound) return std::nullopt;
  manifest.remove_prefix(start);
  return EdgeCall::parse(sketch_commands(replace_all(take_line(manifest), "$$", "$")).front());
}

std::string escape_value(std::string_view text) { return replace_all(text, "$", "$$"); }

std::string escape_path(std::string_view path) {
  std::string escaped;
  append_path(path, escaped);
  return escaped.substr(1);
}

void refuse_foreign_manifest(const std::string& path) {
  if (!entry_exists(path) || is_own_manifest(path)) return;
  if (const int error = read_file(path).error; is_denied(error)) fail_to("read", path, error);
  throw Error(
      concat(path, " was not written by mk2ninja; use --force to overwrite it, or --output FILE"));
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/emit/manifest.h"

#include <fmt/format.h>

#include <iterator>

#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

// The reload decision and the manifest come from phony edges, so that neither `-t clean` nor an
// interrupt removes them. run/reload.h tells how the check uses the two.
constexpr std::string_view kCheck = R"(ninja_required_version = 1.10
builddir = {folder}
executor = exec {program} {origin}

rule check
  command = {before}program={program}; [ -x "$$program" ] || program=mk2ninja; exec "$$program" {origin} {call}
  description = Checking the makefiles
  generator = 1
  pool = console
build {always}: phony
build {check}: check
build {verdict}: phony {check}
build {manifest}: phony || {verdict}
  dyndep = {verdict}
)";

constexpr std::string_view kWayBack = R"(
rule elsewhere
  command = printf '%s\n' {advice}; exit 2
  description = Checking the directory
  generator = 1
build {output}: elsewhere
build {name}: phony {output}
)";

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
  return !path.empty() &&
         std::ranges::all_of(path, [](char c) { return is_word_char(c) || contains("+-./", c); });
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
  ManifestWriter(const Plan& plan, const Layout& layout)
      : plan_(plan),
        layout_(layout),
        logged_lines_(fmt::format("  deps = gcc\n  depfile = {}\n", layout.depfile_copy("$copy"))) {
  }

  std::string write(const Settings& settings, std::string_view program) {
    out_ = concat(kManifestSignature, " from the makefiles. Changes here are lost.\n",
                  render_check(layout_, {layout_.manifest(), settings.id()},
                               settings.concealed().arguments, program));
    if (plan_.job_limit > 0) print("\npool limited\n  depth = {}\n", plan_.job_limit);
    std::vector<const Template*> templates;
    templates.reserve(plan_.edges.size());
    for (const Edge& edge : plan_.edges) {
      templates.push_back(edge.is_phony() ? nullptr : &count_template(edge));
    }
    for (std::size_t i = 0; i < plan_.edges.size(); ++i) {
      if (templates[i] == nullptr) {
        write_phony_edge(plan_.edges[i]);
      } else {
        write_edge(plan_.edges[i], *templates[i]);
      }
    }
    write_way_back();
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

  template <typename... Values>
  void print(fmt::format_string<Values...> text, Values&&... values) {
    fmt::format_to(std::back_inserter(out_), text, std::forward<Values>(values)...);
  }

  static std::string command_of(const Edge& edge) {
    return concat(edge.call ? "$executor " : "", escape_value(edge.command));
  }

  static std::string_view kind_of_rule(const Edge& edge) {
    if (edge.call) return "fallback";
    return edge.kind == RecipeKind::compile ? "compile" : "recipe";
  }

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
    std::string command = command_of(edge);
    if (edge.outputs.size() == 1) abbreviate(command, edge.outputs.front().text(), "${out}");
    if (!edge.inputs.empty()) abbreviate(command, edge.inputs.front().text(), "${in}");
    if (!edge.copy_number.empty()) {
      for (const std::string_view start : {"compile ", "compile_small ${out} "}) {
        command =
            replace_all(command, concat(start, edge.copy_number, " "), concat(start, "${copy} "));
      }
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
    std::string body = fmt::format("  command = {}\n  description = {} $out\n  generator = 1\n",
                                   command, label_for(edge.kind));
    if (edge.restat) body += "  restat = 1\n";
    if (edge.is_logged) body += logged_lines_;
    if (edge.pool == Edge::Pool::console) body += "  pool = console\n";
    if (edge.pool == Edge::Pool::limited) body += "  pool = limited\n";
    const auto [entry, added] = rules_.try_emplace(body);
    if (added) {
      entry->second = fmt::format("{}_{}", kind_of_rule(edge), rules_.size());
      print("\nrule {}\n{}", entry->second, body);
    }
    return entry->second;
  }

  void write_build_line(const Edge& edge, std::string_view rule) {
    // A command has only its first input as `$in`, as a recipe has `$<`.
    const std::span<const Name> inputs = edge.inputs;
    const std::size_t explicit_inputs =
        edge.is_phony() ? inputs.size() : std::min<std::size_t>(inputs.size(), 1);
    out_ += "build";
    paths(edge.outputs);
    out_.append(": ").append(rule);
    paths(inputs.first(explicit_inputs));
    paths(inputs.subspan(explicit_inputs), " |");
    paths(edge.order_only, " ||");
    out_ += '\n';
  }

  /// The paths in a manifest start from the top of the tree. Under `ninja -C DIR`, one that lies in
  /// DIR has another name, and Ninja's first step is to bring the file of that name up to date.
  void write_way_back() {
    const Name name(file_part(layout_.manifest()));
    const auto mentions_it = [name](const Edge& edge) {
      return has(edge.outputs, name) || has(edge.inputs, name) || has(edge.order_only, name);
    };
    if (name.text() == layout_.manifest() || std::ranges::any_of(plan_.edges, mentions_it)) return;
    std::string advice =
        concat("mk2ninja: this manifest builds from another directory; type: ninja -C ",
               shell_quote(current_directory()), " -f ", shell_quote(layout_.manifest()));
    std::ranges::replace_if(advice, is_space, ' ');  // A manifest cannot hold a line break.
    out_ += fmt::format(kWayBack, fmt::arg("advice", escape_value(shell_quote(advice))),
                        fmt::arg("output", layout_.file("elsewhere")),
                        fmt::arg("name", escape_path(name.text())));
  }

  void write_phony_edge(const Edge& edge) {
    write_build_line(edge, "phony");
    if (edge.is_logged) out_ += "  deps = gcc\n";
  }

  /// A command that only one edge has is that edge's variable `run`, and makes no rule of its own.
  void write_edge(const Edge& edge, const Template& command) {
    const bool is_shared = command.second.count > 1;
    write_build_line(edge, rule_for(edge, is_shared ? shared_command(command) : "$run"));
    if (edge.is_logged) print("  copy = {}\n", edge.copy_number);
    if (!is_shared) print("  run = {}{}\n", command_of(edge), comment_for(edge.place));
    if (is_shared && command.second.has_several_places) {
      print("  place ={}\n", comment_for(edge.place));
    }
    if (is_shared && edge.is_logged && contains(command.first, "${stem}") &&
        is_plain_path(stem_of(edge))) {
      print("  stem = {}\n", stem_of(edge));
    }
    if (edge.shown != edge.outputs.front() || edge.outputs.size() > 1) {
      print("  description = {} {}\n", label_for(edge.kind),
            escape_value(escape_line_breaks(edge.shown.text())));
    }
  }

  const Plan& plan_;
  const Layout& layout_;
  const std::string logged_lines_;
  std::string out_;
  std::unordered_map<std::string, Sharing> counts_;
  std::unordered_map<std::string, std::string> rules_;
};

}  // namespace

std::string render_manifest(const Plan& plan, const Layout& layout, const Settings& settings,
                            std::string_view program) {
  return ManifestWriter(plan, layout).write(settings, program);
}

std::string render_check(const Layout& layout, const EdgeOrigin& origin, const Strings& arguments,
                         std::string_view program, std::string_view before) {
  return fmt::format(
      kCheck, fmt::arg("folder", layout.folder()),
      fmt::arg("program", escape_value(shell_quote(program))),
      fmt::arg("origin", escape_value(origin.format())), fmt::arg("before", escape_value(before)),
      fmt::arg("call", escape_value(EdgeCall{EdgeCall::Kind::check, arguments}.format())),
      fmt::arg("always", layout.always()), fmt::arg("check", layout.check()),
      fmt::arg("verdict", layout.reload_decision()),
      fmt::arg("manifest", escape_path(layout.manifest())));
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

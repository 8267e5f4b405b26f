#include "mk2ninja/ninja/run/stand_in.h"

#include <fmt/format.h>

#include <set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/emit/manifest.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

// A manifest can spell `|` in a name only through a variable.
constexpr std::string_view kCallRule = R"(
bar = |
rule call
  command = $executor $call
  generator = 1
  pool = console
)";

std::string output_of_edge(const Layout& layout, std::size_t index) {
  return layout.file(fmt::format("call-{}", index + 1));
}

std::string first_line() { return concat(kManifestSignature, " for one call of Ninja.\n"); }

bool is_stand_in(const std::string& path) {
  return read_start(path, first_line().size()) == first_line();
}

}  // namespace

std::string render_stand_in(const std::vector<StandInEdge>& edges, const Layout& layout,
                            const Settings& settings, std::string_view settings_id,
                            std::string_view run_id) {
  const EdgeOrigin origin{layout.manifest(), std::string(settings_id)};
  const std::string before_check =
      fmt::format("export {}={}; ", kStandInVariable, shell_quote(run_id));
  std::string text = concat(
      first_line(),
      render_check(layout, origin, settings.concealed().arguments, program_path(), before_check),
      kCallRule);
  std::set<std::string> named{layout.manifest()};
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto& [words, call] = edges[i];
    const std::string output = output_of_edge(layout, i);
    text += fmt::format("build {}: call\n  call = {}\n  description = MAKE {}\n", output,
                        escape_value(call.format()),
                        words.empty() ? "the default goal" : escape_value(join(words, " ")));
    for (const std::string& word : words) {
      if (!named.insert(normalize_path(word)).second) continue;
      text += fmt::format("build {}: phony {}\n", replace_all(escape_path(word), "|", "${bar}"),
                          output);
    }
  }
  return text + fmt::format("default {}\n", output_of_edge(layout, 0));
}

void put_stand_in(const Layout& layout, std::string_view text) {
  if (!is_stand_in(layout.manifest())) keep_copy(layout.manifest(), layout.set_aside());
  // The words of a call may hold a secret.
  replace_file(layout.manifest(), text, Visibility::owner_only, layout.folder());
}

void put_manifest_back(const Layout& layout) {
  if (is_stand_in(layout.manifest()) && entry_exists(layout.set_aside())) {
    move_file(layout.set_aside(), layout.manifest());
  }
}

}  // namespace mk2ninja

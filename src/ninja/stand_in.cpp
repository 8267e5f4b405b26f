#include "mk2ninja/ninja/stand_in.h"

#include <climits>
#include <set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/manifest.h"

namespace mk2ninja {

namespace {

std::string first_line() { return concat(kManifestSignature, " for one call of Ninja.\n"); }

bool is_stand_in(const std::string& path) {
  return read_start(path, first_line().size()) == first_line();
}

}  // namespace

bool can_be_ninja_target(std::string_view word) {
  // Ninja stops if it cannot ask for a target's time, and up to 1.11 at a path of many parts.
  constexpr std::ptrdiff_t kMostSlashes = 59;
  for (std::string_view rest = word; !rest.empty();) {
    const std::size_t length = std::min(rest.find('/'), rest.size());
    if (length > NAME_MAX) return false;
    rest.remove_prefix(std::min(length + 1, rest.size()));
  }
  return !word.empty() && word.size() < PATH_MAX && word.find_first_of("\r\n") == kNotFound &&
         !word.ends_with('^') && std::count(word.begin(), word.end(), '/') <= kMostSlashes;
}

std::string render_stand_in(const std::vector<StandInEdge>& edges, const Layout& layout,
                            const Settings& settings, std::string_view settings_id,
                            std::string_view run_id) {
  const EdgeOrigin origin{layout.manifest(), std::string(settings_id)};
  std::string text = concat(
      first_line(),
      render_check(layout, origin, settings.arguments, program_path(),
                   concat("export ", kStandInVariable, "=", shell_quote(run_id), "; ")),
      "\nbar = |\nrule call\n  command = $executor $call\n  generator = 1\n  pool = console\n");
  std::set<std::string> named{layout.manifest()};
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const std::string output = layout.file(concat("call-", std::to_string(i + 1)));
    const std::string words =
        edges[i].words.empty() ? "the default goal" : join(edges[i].words, " ");
    text += concat("build ", output, ": call\n  call = ", escape_value(edges[i].call.format()),
                   "\n  description = MAKE ", escape_value(words), "\n");
    for (const std::string& word : edges[i].words) {
      if (!named.insert(normalize_path(word)).second) continue;
      text +=
          concat("build ", replace_all(escape_path(word), "|", "${bar}"), ": phony ", output, "\n");
    }
  }
  return concat(text, "default ", layout.file("call-1"), "\n");
}

void put_stand_in(const Layout& layout, std::string_view text) {
  if (!is_stand_in(layout.manifest())) keep_copy(layout.manifest(), layout.set_aside());
  // The words of a call may hold a secret.
  replace_file(layout.manifest(), text, Access::owner_only, layout.folder());
}

void put_manifest_back(const Layout& layout) {
  if (is_stand_in(layout.manifest()) && entry_exists(layout.set_aside())) {
    move_file(layout.set_aside(), layout.manifest());
  }
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/run/reload.h"

#include "mk2ninja/ninja/emit/manifest.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

namespace {

std::string verdict(const Layout& layout, std::string_view more) {
  return concat("ninja_dyndep_version = 1\nbuild ", escape_path(layout.manifest()), ": dyndep",
                more, "\n");
}

std::string reload_verdict(const Layout& layout, std::string_view run_id) {
  return verdict(layout, concat(" | ", layout.always(), "\n# ", run_id));
}

}  // namespace

void let_ninja_go_on(const Layout& layout) {
  const std::string text = verdict(layout, "");
  try {
    update_file(layout.verdict(), text);
  } catch (const NoRoom&) {
    remove_file(layout.verdict());  // That frees just the room that we need.
    replace_file(layout.verdict(), text);
  }
}

void ask_for_reload(const Layout& layout, std::string_view run_id) {
  replace_file(layout.verdict(), reload_verdict(layout, run_id));
}

bool lets_ninja_go_on(const Layout& layout) {
  return read_file(layout.verdict()).text == verdict(layout, "");
}

bool has_asked_for_reload(const Layout& layout, std::string_view run_id) {
  return read_file(layout.verdict()).text == reload_verdict(layout, run_id);
}

}  // namespace mk2ninja

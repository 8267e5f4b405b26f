#include "mk2ninja/ninja/run/reload.h"

#include "mk2ninja/ninja/emit/manifest.h"

namespace mk2ninja {
namespace {

std::string decision_text(const Layout& layout, std::string_view more) {
  return concat("ninja_dyndep_version = 1\nbuild ", escape_path(layout.manifest()), ": dyndep",
                more, "\n");
}

std::string reload_text(const Layout& layout, std::string_view run_id) {
  return decision_text(layout, concat(" | ", layout.always(), "\n# ", run_id));
}

}  // namespace

void let_ninja_go_on(const Layout& layout) {
  const std::string text = decision_text(layout, "");
  try {
    update_file(layout.reload_decision(), text);
  } catch (const NoRoom&) {
    remove_file(layout.reload_decision());  // That frees just the room that we need.
    replace_file(layout.reload_decision(), text);
  }
}

void ask_for_reload(const Layout& layout, std::string_view run_id) {
  replace_file(layout.reload_decision(), reload_text(layout, run_id));
}

bool lets_ninja_go_on(const Layout& layout) {
  return read_file(layout.reload_decision()).text == decision_text(layout, "");
}

bool has_asked_for_reload(const Layout& layout, std::string_view run_id) {
  return read_file(layout.reload_decision()).text == reload_text(layout, run_id);
}

bool has_first_release_manifest(const Layout& layout) {
  return contains(MappedFile(layout.manifest()).bytes(),
                  concat("\nbuild ", layout.file("checked"), ": check\n"));
}

void reload_first_release_manifest(const Layout& layout) {
  const std::string checked = layout.file("checked");
  if (const int error = touch_file(checked, wall_clock())) fail_to("write", checked, error);
}

void remove_first_release_files(const Layout& layout) {
  for (const std::string_view name :
       {"checked", "watched.d", "settled", "last-run", "last-goals"}) {
    remove_file(layout.file(name));
  }
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/upgrade.h"

#include "mk2ninja/host/files.h"

namespace mk2ninja {

bool has_first_release_manifest(const Layout& layout) {
  return contains(MappedFile(layout.manifest()).bytes(),
                  concat("\nbuild ", layout.file("checked"), ": check\n"));
}

void reload_first_release_manifest(const Layout& layout) {
  const std::string checked = layout.file("checked");
  if (const int error = touch_file(checked, precise_clock())) fail_to("write", checked, error);
}

void remove_first_release_files(const Layout& layout) {
  for (const std::string_view name :
       {"checked", "watched.d", "settled", "last-run", "last-goals"}) {
    remove_file(layout.file(name));
  }
}

}  // namespace mk2ninja

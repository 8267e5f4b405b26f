#include "mk2ninja/host/own_files.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/files.h"

namespace mk2ninja {

bool is_own_manifest(const std::string& path) {
  return is_regular_file(path) && MappedFile(path).bytes().starts_with(kManifestSignature);
}

bool is_own_entry(std::string_view directory, std::string_view name) {
  return name == kStateFolder ||
         (name.ends_with(".ninja") && is_own_manifest(join_path(directory, name)));
}

}  // namespace mk2ninja

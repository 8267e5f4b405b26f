#include "mk2ninja/facts/own_files.h"

#include <algorithm>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {
namespace {

bool is_in_state_folder(std::string_view path) {
  return contains(concat("/", path), concat("/", kStateFolder, "/"));
}

}  // namespace

bool is_own_manifest(const std::string& path) {
  return is_regular_file(path) && MappedFile(path).bytes().starts_with(kManifestSignature);
}

bool is_own_entry(std::string_view directory, std::string_view name) {
  return name == kStateFolder ||
         (name.ends_with(".ninja") && is_own_manifest(join_path(directory, name)));
}

bool is_own_file(std::string_view path) {
  if (!contains(path, "ninja")) return false;
  return is_in_state_folder(path) || is_own_entry(directory_part(path), file_part(path));
}

void drop_names_of_state_files(std::string_view command, std::string& output) {
  if (!contains(output, kStateFolder) || contains(command, kStateFolder)) return;
  std::string kept;
  std::size_t copied = 0;
  for (const std::string_view word : Words(output)) {
    if (!is_in_state_folder(word) || word.ends_with('/') || has_wildcard(word)) continue;
    const auto start = static_cast<std::size_t>(word.data() - output.data());
    kept.append(output, copied, start - copied);
    copied = std::min(start + word.size() + 1, output.size());
  }
  output = kept.append(output, copied);
}

}  // namespace mk2ninja

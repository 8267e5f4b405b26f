#include "mk2ninja/exec/stable_shells.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/facts/cache_folder.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/os/secrets.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

constexpr std::string_view kOutputKey = "output";
constexpr std::string_view kStatusKey = "status";

}  // namespace

StableShells::StableShells(const Strings& expressions, std::string_view state_folder)
    : commands_(expressions, "--stable-shell"),
      folder_(state_folder.empty() ? "" : stable_shell_folder_in(state_folder)) {}

std::optional<std::string> StableShells::path_for(const Effect& call) const {
  if (folder_.empty() || !commands_.matches(call.subject)) return std::nullopt;
  return join_path(folder_, to_hex(hash_bytes(call.subject, hash_bytes(current_directory()))));
}

bool StableShells::recall(Effect& call) const {
  const std::optional<std::string> path = path_for(call);
  if (!path || !entry_exists(*path)) return false;
  try {
    const StoredFile file(*path);
    const RecordReader reader(file.bytes(), program_identity());
    const int status = reader.decoded<int>(kStatusKey);
    call.output = reader.get(kOutputKey);
    call.status = status;
    return true;
  } catch (const Damaged&) {
    return false;
  }
}

void StableShells::keep(const Effect& call) const {
  const std::optional<std::string> path = path_for(call);
  // A command that was interrupted has no result.
  if (!path || call.status > kSignalBase) return;
  RecordWriter writer;
  writer.add_bytes(kOutputKey, call.output);
  writer.add_encoded(kStatusKey, call.status);
  store_in_cache(*path, writer.finish(program_identity()));
}

}  // namespace mk2ninja

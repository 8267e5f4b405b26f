#include "mk2ninja/facts/state_folder.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/directory_cache.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {
namespace {

bool is_in_state_folder(std::string_view path) {
  return contains(concat("/", path), concat("/", kStateFolder, "/"));
}

/// A folder that nothing has been added to is still pruned once a day, since its files grow old.
bool needs_pruning(const Stamp& folder, Time last_pruned, Time now) {
  return folder.exists() && (folder.modified >= last_pruned || last_pruned <= now - kDay);
}

void prune(const std::string& folder, Time now, const CacheLimits& limits) {
  const std::string marker = folder + "-pruned";
  if (!needs_pruning(stamp_of(folder), stamp_of(marker).modified, now)) return;
  std::size_t count = 0;
  std::uint64_t bytes = 0;
  for (const auto& [file, path] : files_from_newest(folder)) {
    bytes += file.size;
    if (++count > limits.files || bytes > limits.bytes || file.modified < now - limits.age) {
      remove_file(path);
    }
  }
  store_in_cache(marker, "");
}

}  // namespace

std::vector<std::pair<Stamp, std::string>> files_from_newest(const std::string& folder) {
  std::vector<std::pair<Stamp, std::string>> files;
  for (const std::string& name : names_in(folder)) {
    std::string path = join_path(folder, name);
    const Stamp stamp = stamp_of(path);
    files.emplace_back(stamp, std::move(path));
  }
  std::ranges::sort(
      files, [](const auto& a, const auto& b) { return a.first.modified > b.first.modified; });
  return files;
}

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

std::string record_folder_in(std::string_view state_folder) {
  return join_path(state_folder, "records");
}

std::string snapshot_folder_in(std::string_view state_folder) {
  return join_path(state_folder, "cache");
}

std::string stable_shell_folder_in(std::string_view state_folder) {
  return join_path(state_folder, "stable");
}

void store_in_cache(const std::string& path, std::string_view bytes) {
  try {
    make_directory(std::string(parent_directory(path)));
    replace_file(path, known_secrets().seal(std::string(bytes)),
                 bytes.empty() ? Visibility::shared : Visibility::owner_only);
  } catch (const Error&) {
    // The next build does the work again.
  }
}

void prune_caches(std::string_view state_folder, Time now, const CacheLimits& limits) {
  prune(snapshot_folder_in(state_folder), now, limits);
  prune(record_folder_in(state_folder), now, limits);
}

void clear_caches(std::string_view state_folder) {
  for (const std::string& folder :
       {snapshot_folder_in(state_folder), record_folder_in(state_folder),
        stable_shell_folder_in(state_folder)}) {
    for (const auto& [file, path] : files_from_newest(folder)) remove_file(path);
  }
}

void mark_as_cache(std::string_view folder) {
  update_file(join_path(folder, ".gitignore"), "*\n");
  update_file(join_path(folder, "CACHEDIR.TAG"), "Signature: 8a477f597d28d172789f06886806bc55\n");
}

void mark_as_state_folder(std::string_view state_folder) {
  // The releases that wrote no tag did not keep secrets out of their caches either.
  if (!entry_exists(join_path(state_folder, "CACHEDIR.TAG"))) clear_caches(state_folder);
  mark_as_cache(state_folder);
}

}  // namespace mk2ninja

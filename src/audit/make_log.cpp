#include "mk2ninja/audit/make_log.h"

#include "mk2ninja/facts/observations.h"
#include "mk2ninja/os/locale.h"

namespace mk2ninja {

bool ListingTrace::covers(const std::string& entry) const {
  const auto matches = [&entry](const std::string& each) { return matches_wildcard(each, entry); };
  return has(names, hash_bytes(entry)) || std::any_of(wildcards.begin(), wildcards.end(), matches);
}

bool RecipeTrace::leaves_files() const {
  return std::any_of(files.begin(), files.end(),
                     [](const FileTrace& file) { return file.writes && file.remains; });
}

template <typename Codec>
void transfer(Codec& codec, FileTrace& file) {
  transfer_all(codec, file.path, file.existed, file.remains, file.looks, file.reads, file.runs,
               file.writes, file.removes);
}

template <typename Codec>
void transfer(Codec& codec, DirectoryTrace& directory) {
  transfer_all(codec, directory.path, directory.existed, directory.remains, directory.needs,
               directory.ensures, directory.makes, directory.insists, directory.removes,
               directory.first_asker);
}

template <typename Codec>
void transfer(Codec& codec, ListingTrace& listing) {
  transfer_all(codec, listing.directory, listing.wildcards, listing.names);
}

template <typename Codec>
void transfer(Codec& codec, BlindSpot& spot) {
  transfer_enum(codec, spot.cause, BlindSpot::Cause::tracer_failed);
  transfer(codec, spot.detail);
}

template <typename Codec>
void transfer(Codec& codec, PrerequisiteLog& prerequisite) {
  transfer_all(codec, prerequisite.target, prerequisite.waits, prerequisite.depfile);
}

template <typename Codec>
void transfer(Codec& codec, TargetLog& target) {
  transfer_all(codec, target.name, target.key, target.found_as, target.place, target.path,
               target.real_path, target.prerequisites, target.parent, target.has_recipe,
               target.is_goal, target.is_only_in_depfiles, target.always_runs,
               target.lists_prerequisites, target.variables_read, target.variables_set,
               target.checked_at, target.started_at);
  RecipeTrace& trace = target.trace;
  transfer_all(codec, trace.files, trace.directories, trace.listings, trace.scratch_folders,
               trace.shared_caches, trace.blind_spot);
}

template <typename Codec>
void transfer(Codec& codec, MakeLog& log) {
  transfer_all(codec, log.started_by, log.directory, log.makefile, log.is_only_reading,
               log.is_serial, log.goals_started_at, log.depfiles, log.targets);
}

std::string encode_log(const MakeLog& log) {
  Encoder encoder;
  encode(encoder, log);
  const std::string bytes = encoder.finish();
  return concat(std::to_string(bytes.size()), "\n", bytes);
}

std::vector<MakeLog> decode_logs(std::string_view bytes) {
  std::vector<MakeLog> logs;
  Arena unused;
  while (!bytes.empty()) {
    const auto size = static_cast<std::size_t>(parse_integer(take_line(bytes)).value_or(-1));
    if (size > bytes.size()) throw Damaged();
    Decoder decoder(bytes.substr(0, size), unused);
    logs.push_back(decode<MakeLog>(decoder));
    bytes.remove_prefix(size);
  }
  return logs;
}

}  // namespace mk2ninja

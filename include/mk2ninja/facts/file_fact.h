// What a snapshot or a record knows of one file, and the check of that.
#pragma once

#include <vector>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/os/host.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

struct FileFact {
  /// No Name, since the tracer's thread makes facts too.
  std::string path;
  FileState state;
  Hash content = 0;  ///< If this is 0, only an equal stamp shows that the content is the same.
  Links links = Links::keep;
  /// The file had changed so lately that a second change might not show in its stamp.
  bool was_recent = false;
  /// An include with nothing but prerequisites. A snapshot can take in its changes.
  bool is_depfile = false;

  // Whether the file exists always matters. These say what else does.
  bool needs_kind = true;  ///< Its type, mode and owner, and whether it is empty.
  bool needs_content = false;
  bool needs_time = false;
  bool needs_stamp = false;

  /// These two are facts as make sees files: through links, and of whatever kind.
  static FileFact of_content(std::string path, const Stamp& stamp, Hash content, bool was_recent);
  static FileFact of_time(std::string path, const Stamp& stamp);

  bool needs_more_than_kind() const { return needs_content || needs_time || needs_stamp; }
  bool has_same_kind(const FileState& now) const;
  bool has_needed_times(const Stamp& now) const;
  /// Whether only reading the file can tell if the content is still the same.
  bool may_have_other_content(const FileState& now) const;
  /// The bytes, or a link's target, as they are now.
  FileContent read(const FileState& now, const Disk& disk = real_disk()) const;

  struct Comparison {
    bool holds = false;
    std::optional<FileContent> read;  ///< Set if the file had to be read.
  };
  /// If the file has to be read, the fact takes its present content. It keeps its `state`.
  Comparison compare(const FileState& now, const Disk& disk = real_disk());
};

/// 0 if the file could not be read.
inline Hash hash_of(const FileContent& file) { return file.error == 0 ? hash_bytes(file.text) : 0; }

/// What is under each fact's path now. `here` is the current directory, or else empty.
template <typename Facts>
std::vector<FileState> states_of(const Facts& facts, const Disk& disk, std::string_view here = {}) {
  std::vector<FileState> states(facts.size());
  for_each_in_parallel(facts.size(), [&](std::size_t i) {
    // A relative path is quicker for the kernel to walk.
    const std::string& path = facts[i].path;
    const bool is_below = !here.empty() && path.size() > here.size() && is_within(path, here);
    states[i] = disk.state(path.c_str() + (is_below ? here.size() + 1 : 0), facts[i].links);
  });
  return states;
}

template <typename Codec>
void transfer(Codec& codec, FileFact& fact) {
  codec.raw(&fact.state, sizeof fact.state);
  transfer_enum(codec, fact.links, Links::follow);
  transfer_all(codec, fact.path, fact.content, fact.was_recent, fact.is_depfile, fact.needs_kind,
               fact.needs_content, fact.needs_time, fact.needs_stamp);
}

}  // namespace mk2ninja

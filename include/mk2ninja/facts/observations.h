// What an evaluation saw of the outside world. The same observations give the same evaluation.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/facts/directory_cache.h"
#include "mk2ninja/facts/file_fact.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Some names and wildcards were looked for in a directory.
struct DirectoryFact {
  Name path;
  bool was_recent = false;
  Stamp stamp;
  std::vector<Hash> names;  ///< Sorted, like the other lists of hashes.
  Strings wildcards;
  std::vector<Hash> found;  ///< The keys of the entries that the names and wildcards met.
  /// The wildcards that were the last part of a path. They are for an audit, and are not stored.
  Strings last_parts;

  /// Whether an entry of this name would be part of the answer. A NUL must follow `name`.
  bool asks_for(std::string_view name) const;
  /// What stands for an entry in the answer: the hash of its name, plus one unless it is known to
  /// be a regular file.
  static Hash key_of(const Listing::Entry& entry) {
    return hash_bytes(entry.name) + (entry.may_be_directory ? 1 : 0);
  }
  /// The entries of `listing` that were asked for.
  std::vector<Hash> answer(const Listing& listing) const;
};

/// A path was resolved through symbolic links.
struct RealPathFact {
  std::string path;
  std::string result;  ///< Empty if the file was missing.

  auto fields() { return std::tie(path, result); }
};

/// Something that evaluation did to the world.
struct Effect {
  enum class Kind : std::uint8_t { none, shell, write, append, print, warn };
  Kind kind = Kind::none;
  Location location;
  std::string subject;  ///< The command or the file name.
  std::string text;     ///< What is written or printed.
  Strings arguments;    ///< How the command is started.
  EnvironmentChanges environment;

  std::string output;  ///< Of a command; for a file, the reason that it could not be written.
  int status = 0;

  bool is_message() const { return kind == Kind::print || kind == Kind::warn; }
  bool same_request(const Effect& other) const;
};

/// Facts that held between two effects, and the effect that followed them.
struct Stage {
  std::vector<FileFact> files;
  std::vector<DirectoryFact> directories;
  std::vector<RealPathFact> real_paths;
  std::string locale;  ///< Empty unless a wildcard was expanded.
  Effect effect;
};

using Observations = std::vector<Stage>;

// How observations are stored.

template <typename Codec>
void transfer(Codec& codec, Stamp& stamp) {
  codec.raw(&stamp, sizeof stamp);
}

template <typename Codec>
void transfer(Codec& codec, DirectoryFact& fact) {
  transfer_all(codec, fact.path, fact.was_recent, fact.stamp, fact.names, fact.wildcards,
               fact.found);
  if (has(fact.wildcards, "")) throw Damaged();
}

void transfer(Encoder& encoder, EnvironmentChanges& changes);
void transfer(Decoder& decoder, EnvironmentChanges& changes);
void transfer(Encoder& encoder, Stage& stage);
void transfer(Decoder& decoder, Stage& stage);

/// Carries out what a makefile asks of the world. Tests and fuzzers supply one that runs nothing.
class Effects {
 public:
  virtual ~Effects() = default;
  /// Fills in the effect's output and status.
  virtual void perform(Effect& effect) = 0;
};

/// Results that are already known, so that a command does not run twice in one build.
struct Replay {
  /// Effects that a failed check has just carried out, in order.
  std::deque<Effect> done;
};

// Whether stored observations still hold.

struct CheckRules {
  Effects& effects;
  /// If set, it tells whether a changed depfile still has only prerequisites. Such a file is listed
  /// in the result, and does not fail the check.
  std::function<bool(std::string_view)> is_plain_depfile;
  const Disk& disk = real_disk();
};

struct CheckResult {
  /// The first thing that has changed, in words for the user. Empty if nothing has.
  std::string change;
  /// If that is a file's content, or a file that came or went: the hash of its name's last part.
  Hash changed_file = 0;
  /// The results of the effects so far, which the evaluation that follows a change takes over.
  Replay replay;
  std::vector<std::pair<Name, FileContent>> changed_depfiles;
  /// A fact holds although its stamp is out of date, and has been given the new stamp.
  bool refreshed = false;
  /// The same for a directory that has changed, and is likely to change again.
  bool refreshed_busy_directory = false;

  bool holds() const { return change.empty(); }
};

/// Goes through the stages in the order in which they were recorded, and stops at the first change.
CheckResult check(Observations& observations, const CheckRules& rules);

}  // namespace mk2ninja

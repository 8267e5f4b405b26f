#include "mk2ninja/ninja/run/staleness.h"

#include "mk2ninja/facts/codec.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

Staleness Staleness::of_file(const std::string& path, Kind otherwise) {
  const int error = read_file(path).error;
  return {is_denied(error) ? Kind::unreadable_file : otherwise, path, error};
}

std::string describe(const Staleness& staleness) {
  using enum Staleness::Kind;
  const std::string& subject = staleness.subject;
  switch (staleness.kind) {
    case settings_lost:
      return concat(subject, " is incomplete");
    case unreadable_file:
      return concat("cannot read ", subject, ": ", error_text(staleness.error));
    case snapshot_unusable:
      return "the snapshot is missing, damaged or from another version of mk2ninja";
    case record_damaged:
      return Damaged().what();
    case watch_unusable:
      return "the last translation was cut short, or is damaged";
    case tree_moved:
      return "the tree has moved";
    case program_moved:
      return "mk2ninja has moved";
    case observation_changed:
      return subject;  // The check of the observations has its own words for that.
    case reads_restarts:
      return "the makefiles look at MAKE_RESTARTS";
    case built_with_other_commands:
      return "a call with other variables has built some files";
    case proc_gone:
      return "the proc file system is gone";
    case file_changed:
      return concat(subject, " has changed");
    case file_gone:
      return concat(subject, " is gone");
    case siblings_out_of_step:
      return concat("only some of the files made with ", subject, " are out of date");
    case secondary_file_changed:
      return concat("the secondary file ", subject, " has come or gone");
    case makefile_remade:
      return "a makefile was remade";
  }
  return "";
}

}  // namespace mk2ninja

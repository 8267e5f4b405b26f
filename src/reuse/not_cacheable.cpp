#include "mk2ninja/reuse/not_cacheable.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

/// The detail takes the place of the star.
std::string_view sentence_for(MissReason reason) {
  // clang-format off
  switch (reason) {
    case MissReason::none:              return "it has no side effects";
    case MissReason::first_run:         return "it had not run like this before";
    case MissReason::unconfirmed:       return "its result was being confirmed";
    case MissReason::over_budget:       return "the build had no time left to record it";
    case MissReason::recording:         return "it was being recorded";
    case MissReason::verifying:         return "its record was being verified";
    case MissReason::changed:           return "* has changed";
    case MissReason::other_variables:   return "a variable that it may read has changed";
    case MissReason::other_surroundings:
      return "a variable that it may read, the day or the path of the tree has changed";
    case MissReason::evicted:           return "its entry is no longer in the cache";
    case MissReason::unstable:          return "* changed while it ran";
    case MissReason::changes_files:     return "it changes *";
    case MissReason::output_varies:     return "its output varies";
    case MissReason::sets_times:        return "it sets the time of a file";
    case MissReason::clock:             return "it reads the clock (*)";
    case MissReason::random:            return "it asks for random numbers (*)";
    case MissReason::process_id:        return "it uses its process id (*)";
    case MissReason::own_stamp:         return "it asks for the time of *, which it has written";
    case MissReason::dated_archive:     return "* has the times of its members in it";
    case MissReason::hard_link:         return "it uses *, which has several names";
    case MissReason::owner:             return "* has another owner or group";
    case MissReason::unseen_link:       return "it may have come to * through a link that we do not see";
    case MissReason::secret:            return "a secret shows in its result";
    case MissReason::sub_make:          return "it runs a sub-make";
    case MissReason::changes_nothing:   return "it is dear to record, and last changed no file";
    case MissReason::input:             return "it reads its input";
    case MissReason::terminal:          return "it uses the terminal";
    case MissReason::network:           return "it uses the network (*)";
    case MissReason::special_file:      return "it uses the special file *";
    case MissReason::inherited_file:    return "it uses the special file that it inherits";
    case MissReason::unknown_call:      return "it makes a system call that we do not follow (*)";
    case MissReason::moves_directory:
      return "it makes a system call that we do not follow (* moves a directory)";
    case MissReason::precompiled_header: return "it reads *, whose macros we cannot see";
    case MissReason::unknown_option:    return "it runs *, which we do not understand";
    case MissReason::unknown_program:   return "it runs *, which is no known tool";
    case MissReason::built_program:     return "it runs *, a program in the tree";
    case MissReason::survivor:          return "it leaves a process running";
    case MissReason::too_large:         return "* is too large to record";
    case MissReason::too_much_output:   return "its output is too large to record";
    case MissReason::too_many_calls:    return "it makes too many system calls to record";
    case MissReason::held_output:       return "its output is held back by -O or --progress";
    case MissReason::option_forbids:    return "an option such as -B or -n asks for it";
    case MissReason::no_report:         return "a sub-make did not say what it looked at";
    case MissReason::cannot_trace:      return "tracing is not allowed here: *";
    case MissReason::not_default_goals: return "the goals are not the default ones";
    case MissReason::makes_target:      return "* was out of date";
    case MissReason::failed:            return "it failed";
  }
  // clang-format on
  return {};
}

}  // namespace

void NotCacheable::raise(MissReason other, std::string_view other_detail) {
  if (other > reason) *this = {other, std::string(other_detail)};
}

std::string NotCacheable::describe(std::string_view tree) const {
  return replace_all(sentence_for(reason), "*", path_from(tree, detail));
}

}  // namespace mk2ninja

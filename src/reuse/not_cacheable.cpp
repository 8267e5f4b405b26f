#include "mk2ninja/reuse/not_cacheable.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

/// The detail takes the place of the star.
std::string_view sentence_for(Reason reason) {
  // clang-format off
  switch (reason) {
    case Reason::none:              return "it is quiet";
    case Reason::first_run:         return "it had not run like this before";
    case Reason::recording:         return "it was being recorded";
    case Reason::verifying:         return "its record was being verified";
    case Reason::changed:           return "* has changed";
    case Reason::unstable:          return "* changed while it ran";
    case Reason::changes_files:     return "it changes *";
    case Reason::output_varies:     return "its output varies";
    case Reason::sets_times:        return "it sets the time of a file";
    case Reason::clock:             return "it reads the clock (*)";
    case Reason::random:            return "it asks for random numbers (*)";
    case Reason::input:             return "it reads its input";
    case Reason::terminal:          return "it uses the terminal";
    case Reason::network:           return "it uses the network (*)";
    case Reason::special_file:      return "it uses the special file *";
    case Reason::inherited_file:    return "it uses the special file that it inherits";
    case Reason::unknown_call:      return "it makes a system call that we do not follow (*)";
    case Reason::moves_directory:
      return "it makes a system call that we do not follow (* moves a directory)";
    case Reason::precompiled_header: return "it reads *, whose macros we cannot see";
    case Reason::unknown_option:    return "it runs *, which we do not understand";
    case Reason::unknown_program:   return "it runs *, which is no known tool";
    case Reason::built_program:     return "it runs *, a program in the tree";
    case Reason::survivor:          return "it leaves a process running";
    case Reason::too_large:         return "* is too large to record";
    case Reason::too_much_output:   return "its output is too large to record";
    case Reason::held_output:       return "its output is held back by -O or --progress";
    case Reason::option_forbids:    return "an option such as -B or -n asks for it";
    case Reason::no_report:         return "a sub-make did not say what it looked at";
    case Reason::cannot_trace:      return "tracing is not allowed here: *";
    case Reason::not_default_goals: return "the goals are not the default ones";
    case Reason::makes_target:      return "* was out of date";
    case Reason::failed:            return "it failed";
  }
  // clang-format on
  return {};
}

}  // namespace

void Obstacle::raise(Reason other, std::string_view other_detail) {
  if (other > reason) *this = {other, std::string(other_detail)};
}

std::string Obstacle::describe(std::string_view tree) const {
  return replace_all(sentence_for(reason), "*", path_from(tree, detail));
}

}  // namespace mk2ninja

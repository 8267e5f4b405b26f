#include "mk2ninja/reuse/obstacle.h"

#include <array>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

/// In the order of the enum. The detail takes the place of the star.
constexpr auto kSentences = std::to_array<std::string_view>({
    "it is quiet",
    "it had not run like this before",
    "it was being recorded",
    "its record was being verified",
    "* has changed",
    "* changed while it ran",
    "it changes *",
    "its output varies",
    "it sets the time of a file",
    "it reads the clock (*)",
    "it asks for random numbers (*)",
    "it reads its input",
    "it uses the terminal",
    "it uses the network (*)",
    "it uses the special file *",
    "it makes a system call that we do not follow (*)",
    "it runs *, which is no known tool",
    "it runs *, a program in the tree",
    "it leaves a process running",
    "* is too large to record",
    "its output is held back by -O or --progress",
    "an option such as -B or -n asks for it",
    "a sub-make did not say what it looked at",
    "tracing is not allowed here: *",
    "the goals are not the default ones",
    "* was out of date",
    "it failed",
});
static_assert(kSentences.size() == static_cast<std::size_t>(Reason::failed) + 1);

}  // namespace

void Obstacle::raise(Reason other, std::string_view other_detail) {
  if (other > reason) *this = {other, std::string(other_detail)};
}

std::string Obstacle::describe(std::string_view tree) const {
  return replace_all(kSentences[static_cast<std::size_t>(reason)], "*", path_from(tree, detail));
}

}  // namespace mk2ninja

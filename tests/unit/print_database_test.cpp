// The layout of `-p`.
#include <gtest/gtest.h>

#include "make/eval/reader.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/ui/debug_output.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

/// Make's start-up is left out, so that its own variables and rules do not fill the text.
std::string printed(std::string_view makefile) {
  constexpr Time kNow = 1'000'000'000 * kSecond;
  const TemporaryDirectory directory;
  Project project;
  project.options.no_builtin_rules = true;
  project.options.goals = {"all"};
  read_makefile_text(project.evaluator, Name("Makefile"), std::string(makefile), true);
  finish_reading(project.evaluator);
  const IsUpdated is_updated = [](const Node& node) { return node.name.text() == "all"; };
  return replace_all(format_database(project.evaluator, project.resolver, is_updated, kNow),
                     describe_time(kNow), "TIME");
}

TEST(PrintDatabase, HasMakesLayout) {
  const std::string text = printed(
      "LATE = $(NOW)\n"
      "override NOW := a$$b\n"
      "define LINES\none\ntwo\nendef\n"
      "BLANK := $() $()\n"
      "VPATH = lib\n"
      "vpath %.c src:gen\n"
      "%.o: FLAGS += -g\n"
      "%.o: %.c | dir ; compile $<\n"
      "all: private OWN = 1\n"
      "all: a .WAIT b | dir\n\tfirst\n\tsecond\n"
      "log:: ; append\n"
      ".PHONY: all\n");
  // The text is in two parts because a line between them ends in a space.
  const std::string_view variables = R"text(
# Make data base, printed on TIME

# Variables

# makefile (from 'Makefile', line 1)
LATE = $(NOW)
# 'override' directive (from 'Makefile', line 2)
NOW := a$$b
# makefile (from 'Makefile', line 3)
define LINES
one
two
endef
# makefile (from 'Makefile', line 7)
BLANK := $(subst ,, )
# makefile (from 'Makefile', line 8)
VPATH = lib
# makefile
.DEFAULT_GOAL := all
# default
SUFFIXES :=)text";
  const std::string_view rules = R"text(

# Pattern-specific Variable Values

%.o :
# makefile (from 'Makefile', line 10)
# FLAGS += -g

# 1 pattern-specific variable values

# Directories


# Implicit Rules

%.o: %.c | dir
#  recipe to execute (from 'Makefile', line 11):
	 compile $<

# 1 implicit rules, 0 terminal.

# Files

# makefile private (from 'Makefile', line 12)
all: OWN = 1
all: a .WAIT b | dir
#  Phony target (prerequisite of .PHONY).
#  Command line target.
#  Implicit rule search has not been done.
#  File has been updated.
#  recipe to execute (from 'Makefile', line 14):
	first
	second

# Not a target:
a:
#  Implicit rule search has not been done.
#  File has not been updated.

# Not a target:
b:
#  Implicit rule search has not been done.
#  File has not been updated.

# Not a target:
dir:
#  Implicit rule search has not been done.
#  File has not been updated.

.PHONY: all
#  Implicit rule search has not been done.
#  File has not been updated.

log::
#  Implicit rule search has not been done.
#  File has not been updated.
#  recipe to execute (from 'Makefile', line 16):
	 append

# files hash-table stats:
# Not kept.

# VPATH Search Paths

vpath %.c src:gen

# General ('VPATH' variable) search path:
# lib

# Finished Make data base on TIME

)text";
  EXPECT_EQ(text, concat(variables, " ", rules));
}

}  // namespace
}  // namespace mk2ninja::test

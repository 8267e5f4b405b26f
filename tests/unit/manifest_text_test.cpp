// Whole manifests of small makefiles, byte for byte.
#include <gtest/gtest.h>

#include "translated.h"

namespace mk2ninja::test {
namespace {

constexpr std::string_view kHead =
    R"(# Written by mk2ninja from the makefiles. Changes here are lost.
ninja_required_version = 1.10
builddir = .mk2ninja
executor = exec /bin/mk2ninja --edge build.ninja 412f1275e10017f3

rule check
  command = program=/bin/mk2ninja; [ -x "$$program" ] || program=mk2ninja; exec "$$program" --edge build.ninja 412f1275e10017f3 check
  description = Checking the makefiles
  generator = 1
  pool = console
build .mk2ninja/always: phony
build .mk2ninja/check: check
build .mk2ninja/verdict: phony .mk2ninja/check
build build.ninja: phony || .mk2ninja/verdict
  dyndep = .mk2ninja/verdict
)";

// docs/lowering.md opens with this one.
TEST(ManifestText, OfASmallProgram) {
  const Translated made(R"(CFLAGS = -O2 -MMD
prog: main.o util.o
	$(CC) -o $@ $^
%.o: %.c
	$(CC) $(CFLAGS) -c $< -o $@
-include main.d util.d
changes.log: main.c util.c
	echo $? > $@
.PHONY: clean
clean: ; rm -f prog *.o *.d
)",
                        "main.c util.c");
  EXPECT_EQ(made.manifest(), concat(kHead, R"(
rule compile_1
  command = . .mk2ninja/env; compile_small ${out} ${copy} cc -O2 -MMD -c ${in} -o ${out} # Makefile:5
  description = CC $out
  generator = 1
  restat = 1
  deps = gcc
  depfile = .mk2ninja/parts/headers-$copy
build main.o: compile_1 main.c
  copy = 1
build util.o: compile_1 util.c
  copy = 2

rule recipe_2
  command = $run
  description = LINK $out
  generator = 1
  restat = 1
build prog: recipe_2 main.o | util.o
  run = . .mk2ninja/env; recipe prog # cc -o prog main.o util.o

rule fallback_3
  command = $run
  description = MAKE $out
  generator = 1
  restat = 1
build changes.log: fallback_3 main.c | util.c
  run = $executor job changes.log

rule recipe_4
  command = $run
  description = MAKE $out
  generator = 1
  pool = console
build .mk2ninja/phony-clean: recipe_4 .mk2ninja/always
  run = . .mk2ninja/env; recipe clean # rm -f prog *.o *.d
  description = MAKE clean
build clean: phony .mk2ninja/phony-clean

default prog
)"));
}

TEST(ManifestText, OfBarriersAndAFileWithoutARule) {
  const Translated made(R"(all: a .WAIT b
a: ; echo > $@
b: ; echo > $@
last: a missing
.PHONY: all last
MAKEFLAGS += -j3
)");
  EXPECT_EQ(made.manifest(), concat(kHead, R"(
pool limited
  depth = 3

rule recipe_1
  command = . .mk2ninja/env; recipe ${out} # echo > ${out}
  description = MAKE $out
  generator = 1
  restat = 1
  pool = limited
build a: recipe_1
build b: recipe_1 || .mk2ninja/order-1
build all: phony .mk2ninja/always || a b

rule fallback_2
  command = $run
  description = MAKE $out
  generator = 1
  restat = 1
build .mk2ninja/parts/missing_-05d2754a: fallback_2 || .mk2ninja/order-2
  run = $executor late missing last
  description = MAKE missing
build missing: phony .mk2ninja/parts/missing_-05d2754a
build last: phony .mk2ninja/always || a .mk2ninja/parts/missing_-05d2754a
build .mk2ninja/order-1: phony a || .mk2ninja/always
build .mk2ninja/order-2: phony a || .mk2ninja/always

default all
)"));
}

TEST(ManifestText, OfASubMakeAndAGoalThatIsHandedOver) {
  const Translated made(R"(all: a lib
a: ; echo $X > $@
lib: ; $(MAKE) -C lib
debug: X = 1
debug: a
.PHONY: all lib debug
)");
  EXPECT_EQ(made.manifest(), concat(kHead, R"(
rule recipe_1
  command = $run
  description = MAKE $out
  generator = 1
  restat = 1
build a: recipe_1
  run = . .mk2ninja/env; recipe a # echo  > a

rule fallback_2
  command = $run
  description = MAKE $out
  generator = 1
build .mk2ninja/phony-lib: fallback_2 .mk2ninja/always
  run = $executor make lib
  description = MAKE lib
build lib: phony .mk2ninja/phony-lib
build all: phony .mk2ninja/always || a .mk2ninja/phony-lib

rule fallback_3
  command = $run
  description = MAKE $out
  generator = 1
  pool = console
build .mk2ninja/goal-debug: fallback_3 .mk2ninja/always
  run = $executor goal debug
  description = MAKE debug
build debug: phony .mk2ninja/goal-debug

default all
)"));
}

}  // namespace
}  // namespace mk2ninja::test

// What a recipe's text shows that it does to files.
#include "mk2ninja/command/recipe_effects.h"

#include <gtest/gtest.h>

namespace mk2ninja::test {
namespace {

RecipeEffects effects_of(const char* text) {
  const std::vector<std::string_view> commands{text};
  return RecipeEffects::of(commands, find_compile_commands(commands));
}

TEST(RecipeEffects, TellHowAFileIsUsed) {
  const std::pair<const char*, FileUse> cases[] = {
      {"echo 1 >./f 2>&1", FileUse::replace},
      {"if test -e a; then cp a f; fi", FileUse::replace},
      {"tool -o f a", FileUse::maybe_write},
      {"cp d/f ./", FileUse::replace},
      {"install -m 644 -t . d/f", FileUse::replace},
      {"env A=b nice -n 1 ln -s ../f", FileUse::replace},
      {"sort -uof a", FileUse::replace},
      {"x=$(echo 1 > f)", FileUse::replace},
      {"sed -Ei s/a/b/ f", FileUse::alter},
      {"sed --in-place -e 1d f", FileUse::alter},
      {"tee --append f", FileUse::alter},
      {"cp -n a f", FileUse::alter},
      {"install -vd f", FileUse::ensure_directory},
      {"ar rcs f.a/../f x.o", FileUse::replace},
      {"echo 1 >> f", FileUse::alter},
      {"sed -i.bak s/a/b/ f", FileUse::alter},
      {"mv f g", FileUse::alter},
      {"touch f", FileUse::touch},
      {"cmp -s a f", FileUse::compare},
      {"[ -f f ]", FileUse::test},
      {"./tool f", FileUse::read},
      {"mkdir -p f", FileUse::ensure_directory},
      {"mkdir f", FileUse::make_directory},
  };
  for (const auto& [text, use] : cases) EXPECT_TRUE(effects_of(text).has(use, "f")) << text;
  EXPECT_FALSE(effects_of("cd d && echo > f").has(FileUse::replace, "f"));
}

TEST(RecipeEffects, KnowTheNamesThatACompilerChooses) {
  const std::pair<const char*, Strings> cases[] = {
      {"cc -c a.c d/b.c", {"a.o", "b.o"}},
      {"cc -S a.c b.c", {"a.s", "b.s"}},
      {"cc a.o b.c", {"a.out"}},
      {"cc -MM a.c b.c", {}},
      {"cc a.o b.o -o f", {"f"}},
      {"cc --version", {}},
      {"cc -S a.c", {"a.s"}},
  };
  for (const auto& [text, expected] : cases) {
    Strings written;
    for (const RecipeEffects::File& file : effects_of(text).files) written.push_back(file.path);
    EXPECT_EQ(written, expected) << text;
  }
}

TEST(RecipeEffects, TakeWhatTheyCannotReadForAChange) {
  for (const char* text : {"./script", "echo `./script`", "echo > $NAME", "rm f", "cc -c a.c",
                           "./cat f", "cat --new f", "sed 1wf a", "sed s/a/b/e a",
                           "sed -f script a", "sed $options a", "find . -delete", "uniq a f"}) {
    EXPECT_TRUE(effects_of(text).may_change_files()) << text;
  }
  for (const char* text : {"echo done >&2", "mkdir -p d && cat f > /dev/null",
                           "set -e; echo `cat $f`", "sed -n '/a;/{s|b|w|g;p}' f"}) {
    EXPECT_FALSE(effects_of(text).may_change_files()) << text;
  }
}

TEST(RecipeEffects, TrustACompilerOnlyWithOptionsThatWeKnow) {
  EXPECT_FALSE(effects_of("ccache /x/gcc -O2 -Wall -fPIC -Id -c a.c").runs_unknown_program);
  for (const char* text : {"cc @flags -c a.c", "cc -fmodules-ts -c a.cc", "cc --new -c a.c",
                           "./mycc -c a.c", "yacc -d a.y", "sh libtool --mode=compile cc -c a.c"}) {
    EXPECT_TRUE(effects_of(text).runs_unknown_program) << text;
  }
}

TEST(RecipeEffects, SeeARecipeThatSweepsTheTree) {
  for (const char* text : {"git clean -fdX", "rm -rf .[a-z]*", "find . -empty -delete"}) {
    EXPECT_TRUE(effects_of(text).sweeps_tree) << text;
  }
  EXPECT_FALSE(effects_of("rm -rf *.o build").sweeps_tree);
}

}  // namespace
}  // namespace mk2ninja::test

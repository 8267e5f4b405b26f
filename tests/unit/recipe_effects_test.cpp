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
      {"tool -o f a", FileUse::replace},
      {"ar rcs f.a/../f x.o", FileUse::replace},
      {"echo 1 >> f", FileUse::alter},
      {"sed -i.bak s/a/b/ f", FileUse::alter},
      {"mv f g", FileUse::alter},
      {"touch f", FileUse::touch},
      {"cmp -s a f", FileUse::test},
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
  for (const char* text : {"./script", "echo `./script`", "echo > $NAME", "rm f", "cc -c a.c"}) {
    EXPECT_TRUE(effects_of(text).may_change_files()) << text;
  }
  for (const char* text : {"echo done >&2", "mkdir -p d && cat f > /dev/null"}) {
    EXPECT_FALSE(effects_of(text).may_change_files()) << text;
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

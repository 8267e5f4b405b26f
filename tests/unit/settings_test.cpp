// The settings file: the one stored format that every later release must read.
#include "mk2ninja/ninja/settings.h"

#include <gtest/gtest.h>

#include "mk2ninja/ninja/saved_call.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

// Users have files like this one on their disks. Never change it: for a new format, add another.
constexpr std::string_view kVersion1 = R"(mk2ninja settings 1
argument --compdb
argument --eval=a: ; one\ntwo \\ three\r
argument --
argument CFLAGS=-O2 -g
set CC=clang -DA=b
set EMPTY=
unset LDFLAGS
present PREFIX
end 2b32a895d62801b5
)";

Settings version_1_settings() {
  return {.arguments = {"--compdb", "--eval=a: ; one\ntwo \\ three\r", "--", "CFLAGS=-O2 -g"},
          .environment = {{"CC", "clang -DA=b"}, {"EMPTY", ""}, {"LDFLAGS", std::nullopt}},
          .present = {"PREFIX"}};
}

void expect_same(const std::optional<Settings>& actual, const Settings& expected) {
  ASSERT_TRUE(actual);
  EXPECT_EQ(actual->arguments, expected.arguments);
  EXPECT_EQ(actual->environment, expected.environment);
  EXPECT_EQ(actual->present, expected.present);
  EXPECT_EQ(actual->directories, expected.directories);
}

TEST(Settings, ReadsVersion1) { expect_same(Settings::parse(kVersion1), version_1_settings()); }

TEST(Settings, ReadsWhatItWrites) {
  Settings settings = version_1_settings();
  settings.arguments.insert(settings.arguments.end(), {"", " ", "\nend 0", "caf\xE9"});
  settings.directories = {"/a b", "/c"};
  expect_same(Settings::parse(settings.format()), settings);
}

TEST(Settings, DetectsEachTruncation) {
  // The last newline carries nothing.
  for (std::size_t size = 0; size + 1 < kVersion1.size(); ++size) {
    EXPECT_FALSE(Settings::parse(kVersion1.substr(0, size))) << size;
  }
}

TEST(Settings, DetectsEachFlippedBit) {
  for (std::size_t bit = 0; bit < kVersion1.size() * 8; ++bit) {
    std::string text(kVersion1);
    text[bit / 8] = static_cast<char>(text[bit / 8] ^ (1 << bit % 8));
    EXPECT_FALSE(Settings::parse(text)) << bit;
  }
}

TEST(Settings, IdTellsWhetherTheFileHoldsValues) {
  Settings settings{.arguments = {"all"}, .environment = {{"CC", std::nullopt}}};
  EXPECT_FALSE(Settings::id_has_environment(settings.id()));
  settings.environment["CC"] = "gcc";
  const std::string with_gcc = settings.id();
  EXPECT_TRUE(Settings::id_has_environment(with_gcc));
  settings.environment["CC"] = "clang";
  EXPECT_NE(settings.id(), with_gcc);
}

TEST(Settings, FixesOnlyTheEnvironmentThatMatters) {
  const TemporaryDirectory directory;
  Project project;
  project.environment.apply(
      {{"READ", "read"}, {"CFLAGS", "-g"}, {"REPLACED", "secret"}, {"TOKEN", "secret"}});
  project.read("REPLACED := $(READ) $(ABSENT)");
  Settings settings;
  settings.save_environment(project.database, project.environment);
  EXPECT_FALSE(contains(settings.format(), "secret"));

  Environment later;
  later.apply({{"READ", "other"}, {"ABSENT", "set"}, {"CC", "other"}, {"TOKEN", "new"}});
  settings.restore_environment(later);
  EXPECT_EQ(later.entries(),
            (Environment::Entries{
                {"CFLAGS", "-g"}, {"READ", "read"}, {"REPLACED", ""}, {"TOKEN", "new"}}));
}

TEST(Settings, PathsIntoTheTreeMoveWithIt) {
  const Settings old{.arguments = {"A=-I/p/old/inc /p/old", "B=/p/older /x/p/old/c /p/other"},
                     .environment = {{"PATH", "/p/old/bin:/bin"}, {"PWD", "/p"}},
                     .directories = {"/p/old"}};
  const Settings moved = relocate(old, "/q/new");
  EXPECT_EQ(moved.arguments, (Strings{"A=-I/q/new/inc /q/new", old.arguments[1]}));
  EXPECT_EQ(moved.environment, (EnvironmentChanges{{"PATH", "/q/new/bin:/bin"}, {"PWD", "/q"}}));
}

}  // namespace
}  // namespace mk2ninja::test

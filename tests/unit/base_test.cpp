// Names, text, paths and patterns.
#include <gtest/gtest.h>

#include "mk2ninja/base/name.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/pattern.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/base/text.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

using Pair = std::pair<std::string_view, std::string_view>;

TEST(Name, KeepsIdAndTextWhileTheTableGrows) {
  const Name first("base test name");
  const char* text = first.c_str();
  for (int i = 0; i < 5000; ++i) ASSERT_NE(Name("filler " + std::to_string(i)), first);
  EXPECT_EQ(Name("base test name"), first);
  EXPECT_EQ(first.c_str(), text);
  EXPECT_STREQ(text, "base test name");
}

TEST(Name, FindingDoesNotIntern) {
  const std::uint32_t count = Name::count();
  EXPECT_FALSE(Name::find("a name that nothing uses"));
  EXPECT_EQ(Name::count(), count);
  EXPECT_EQ(Name(""), Name());
}

TEST(NameMap, GivesTheDefaultForLaterNames) {
  NameMap<int> map;
  map[Name("one")] = 1;
  EXPECT_EQ(map.get(Name("one")), 1);
  EXPECT_EQ(map.get(Name("interned after the map was filled")), 0);
}

TEST(NameSet, TellsWhetherANameIsNew) {
  NameSet names;
  EXPECT_TRUE(names.insert(Name("in the set")));
  EXPECT_FALSE(names.insert(Name("in the set")));
  EXPECT_TRUE(names.contains(Name("in the set")));
  EXPECT_FALSE(names.contains(Name("interned after the set has grown")));
}

TEST(Arena, CopiesStayInPlaceAndEndInNul) {
  Arena arena;
  const std::string_view first = arena.copy("abc");
  const std::string large(1 << 20, 'x');
  EXPECT_EQ(arena.copy(large), large);
  EXPECT_STREQ(first.data(), "abc");
}

TEST(Hash, IsTheSameInEveryRelease) {
  EXPECT_EQ(to_hex(hash_bytes("")), "2d06800538d394c2");
  EXPECT_EQ(to_hex(hash_bytes("abc")), "78af5f94892f3950");
  EXPECT_NE(hash_bytes("abc", 1), hash_bytes("abc"));
  EXPECT_EQ(to_hex(255), "00000000000000ff");
}

TEST(Text, ParsesOnlyWholeIntegers) {
  EXPECT_EQ(parse_integer("42"), 42);
  EXPECT_EQ(parse_integer("-7"), -7);
  for (const char* text : {"", "-", "1x", " 1", "1.5", "99999999999999999999"}) {
    EXPECT_FALSE(parse_integer(text)) << text;
  }
}

TEST(Text, QuotesForTheShellOnlyWhereItMust) {
  const Pair cases[] = {{"src/a.c", "src/a.c"}, {"", "''"},  {"a b", "'a b'"}, {"$x", "'$x'"},
                        {"it's", "'it'\\''s'"}, {"*", "'*'"}};
  for (const auto& [text, quoted] : cases) EXPECT_EQ(shell_quote(text), quoted);
}

TEST(Text, EscapedLineBreaksComeBack) {
  for (const char* text : {"", "a\nb", "a\\nb", "\r\n", "ends\\"}) {
    const std::string escaped = escape_line_breaks(text);
    EXPECT_EQ(escaped.find_first_of("\r\n"), kNotFound);
    EXPECT_EQ(unescape_line_breaks(escaped), text);
  }
}

TEST(Text, SplitsWordsAtAsciiSpaceOnly) {
  EXPECT_EQ(words_of(" a\tb\n\r c\xA0x "), (Strings{"a", "b", "c\xA0x"}));
}

TEST(Paths, Normalize) {
  const Pair cases[] = {{"a//b/./c", "a/b/c"},
                        {"a/../b", "b"},
                        {"../../a", "../../a"},
                        {"/../a", "/a"},
                        {"a/..", "."},
                        {"a/b/", "a/b"},
                        {"/", "/"}};
  for (const auto& [path, normal] : cases) EXPECT_EQ(normalize_path(path), normal) << path;
}

TEST(Paths, SuffixBelongsToTheFilePart) {
  const Pair cases[] = {{"a.tar.gz", ".gz"}, {"d.x/a", ""}, {"d/.rc", ".rc"}, {"a.", "."}};
  for (const auto& [path, suffix] : cases) {
    EXPECT_EQ(suffix_of(path), suffix);
    EXPECT_EQ(concat(without_suffix(path), suffix), path);
  }
}

TEST(Paths, ParentCanBeOpened) {
  const Pair cases[] = {{"a", "."}, {"/a", "/"}, {"a/b/c", "a/b"}};
  for (const auto& [path, parent] : cases) EXPECT_EQ(parent_directory(path), parent);
}

TEST(Paths, DropsLeadingDotSlash) {
  const Pair cases[] = {{"./a", "a"}, {".//./a", "a"}, {"../a", "../a"}, {"a/./b", "a/./b"}};
  for (const auto& [path, plain] : cases) EXPECT_EQ(without_dot_slash(path), plain);
}

TEST(Paths, SplitsArchiveMembers) {
  const ArchiveMember name = as_archive_member("lib.a(x.o)").value();
  EXPECT_EQ(name.archive, "lib.a");
  EXPECT_EQ(name.member, "x.o");
  for (const char* other : {"lib.a", "(x.o)", "lib.a()", "lib.a(x.o"}) {
    EXPECT_FALSE(as_archive_member(other)) << other;
  }
}

TEST(Pattern, PrefixAndSuffixMayNotOverlap) {
  const Pattern pattern("ab%ba");
  EXPECT_FALSE(pattern.matches("aba"));
  EXPECT_TRUE(pattern.matches("abba"));
  EXPECT_EQ(pattern.stem_of("abXba"), "X");
}

TEST(Pattern, FirstUnquotedPercentIsTheWildcard) {
  EXPECT_EQ(Pattern("a\\%b%c%"), Pattern("a%b", "c%"));
  EXPECT_EQ(Pattern("a\\\\%b"), Pattern("a\\", "b"));
  EXPECT_EQ(Pattern("a\\%b"), Pattern::literal("a%b"));
}

TEST(RegexSet, MatchesAnywhereWithAnyExpression) {
  const RegexSet set({"^uname", "config"}, "--option");
  EXPECT_TRUE(set.matches("uname -s"));
  EXPECT_TRUE(set.matches("pkg-config x"));
  EXPECT_FALSE(set.matches("echo uname"));
  EXPECT_FALSE(RegexSet().matches(""));
}

TEST(RegexSet, NamesTheOptionOfABadExpression) {
  EXPECT_TRUE(contains(error_from([] { const RegexSet set({"("}, "--option"); }), "--option"));
}

TEST(ScopedValue, RestoresAfterAnException) {
  int value = 1;
  EXPECT_EQ(error_from([&] {
              const ScopedValue changed(value, 2);
              throw Error(std::to_string(value));
            }),
            "2");
  EXPECT_EQ(value, 1);
}

}  // namespace
}  // namespace mk2ninja::test

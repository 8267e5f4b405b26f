// The text of the compile database, and the file in which its entries are kept.
#include <gtest/gtest.h>

#include "mk2ninja/base/json.h"
#include "mk2ninja/compdb/compile_database.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

TEST(CompileJson, EscapesOnlyQuotesBackslashesAndControlCharacters) {
  EXPECT_EQ(escape_for_json("a/b \x7f"), "a/b \x7f");
  EXPECT_EQ(escape_for_json(R"("\n\\t)"), R"(\"\\n\\\\t)");
  EXPECT_EQ(escape_for_json("\b\t\n\f\r\x01\x1f"), R"(\u0008\u0009\u000a\u000c\u000d\u0001\u001f)");
  EXPECT_EQ(escape_for_json("\"\xc3\xa9 \xe9\xff\x80"), "\\\"\xc3\xa9 \xe9\xff\x80");
}

TEST(CompileJson, EveryByteComesBack) {
  std::string bytes;
  for (int code = 0; code < 256; ++code) bytes += static_cast<char>(code);
  const CompileKey key{"/" + bytes, R"(/", "arguments": [)", R"({"file": )"};
  EXPECT_EQ(parse_compile_key(format_compile(key, {bytes, key.output})), key);
}

TEST(CompileJson, RefusesAnEntryThatIsCutShortEvenIfAnotherFollows) {
  const std::string text = format_compile({"/d/a.c", "/d", "a.o"}, {"cc", "-c"});
  for (std::size_t size = 0; size < text.size(); ++size) {
    EXPECT_FALSE(parse_compile_key(text.substr(0, size))) << size;
    EXPECT_FALSE(parse_compile_key(concat(text.substr(0, size), "2b-+ 0 ", text))) << size;
  }
  EXPECT_FALSE(
      parse_compile_key(R"({"file": 1, "directory": "", "output": "", "arguments": [""]})"));
  EXPECT_FALSE(parse_compile_key(R"({"file": "", "arguments": [""]})"));
}

TEST(CompileStore, KeepsWhatAnEarlierReleaseWrote) {
  const TemporaryDirectory directory;
  const std::string aside =
      R"({"file": "/d/a.c", "directory": "/d", "output": "a.o", "arguments": ["cc", "-g"]})";
  const std::string first =
      R"({"file": "/d/a.c", "directory": "/d", "output": "z.o", "arguments": ["cc"]})";
  const std::string odd = R"({"file": "/d/\"\u0009)"
                          "\xe9"
                          R"(.c", "directory": "/d", "output": "", "arguments": ["cc", "-DA=\\"]})";
  const std::string store = concat("1b-- 0000000000000002 ", odd, "\n2t++ 0000000000000001 ", aside,
                                   "\n2b-+ 0000000000000001 ", first, "\n");
  write_file("compdb", store);
  CompileDatabase database;
  EXPECT_EQ(database.stored_certainty(".", 1), Certainty::exact);
  EXPECT_EQ(database.stored_certainty(".", 2), Certainty::speculated);
  database.merge_into("db.json", ".", "/elsewhere");
  EXPECT_EQ(read_file("db.json").text, concat("[\n", odd, ",\n", first, ",\n", aside, "\n]\n"));
  EXPECT_EQ(read_file("compdb").text, store);
}

TEST(CompileStore, FindsASourceWithAnyName) {
  const TemporaryDirectory directory;
  const std::string source = "\t\xe9\".c";
  write_file(source);
  CompileDatabase database;
  database.add(directory.path(), {.arguments = {"cc"}, .source = source});
  database.merge_into("db.json", ".", "/");
  CompileDatabase().merge_into("db.json", ".", "/");
  EXPECT_EQ(CompileStore(".").load().size(), 1U);
  remove_file(source);
  CompileDatabase().merge_into("db.json", ".", "/");
  EXPECT_EQ(read_file("db.json").text, "[\n]\n");
}

}  // namespace
}  // namespace mk2ninja::test

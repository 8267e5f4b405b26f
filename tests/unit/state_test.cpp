// Snapshots: how they are stored and restored.
#include <gtest/gtest.h>

#include "make/snapshot/stored_database.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/make/snapshot/stored_job.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

constexpr Hash kIdentity = 7;

TEST(Codec, ValuesComeBack) {
  const Strings texts{"", std::string("a\0b", 3), std::string(300, 'x')};
  const EnvironmentChanges changes{{"EMPTY", ""}, {"GONE", std::nullopt}};
  Encoder encoder;
  encode(encoder, -1);
  encode(encoder, kMissing);
  encode(encoder, texts);
  encode(encoder, changes);
  encode(encoder, Pattern::literal("a%b"));
  const std::string record = encoder.finish();

  Arena arena;
  Decoder decoder(record, arena);
  EXPECT_EQ(decode<int>(decoder), -1);
  EXPECT_EQ(decode<Time>(decoder), kMissing);
  EXPECT_EQ(decode<Strings>(decoder), texts);
  EXPECT_EQ(decode<EnvironmentChanges>(decoder), changes);
  EXPECT_EQ(decode<Pattern>(decoder), Pattern::literal("a%b"));
  EXPECT_THROW(decode<bool>(decoder), Damaged);
}

TEST(Codec, RefusesACountBeyondTheRecord) {
  Encoder encoder;
  encoder.count(std::size_t{1} << 40);
  const std::string record = encoder.finish();
  Arena arena;
  Decoder decoder(record, arena);
  EXPECT_THROW(decode<Strings>(decoder), Damaged);
}

/// Each record holds its own key.
std::string record_file(const Strings& keys) {
  RecordWriter writer;
  Encoder encoder;
  for (const std::string& key : keys) {
    encode(encoder, key);
    writer.add(key, encoder);
  }
  return writer.finish(kIdentity);
}

TEST(RecordFile, FindsEachRecord) {
  const Strings keys = words_of("a b c d e f g h i");
  const std::string bytes = record_file(keys);
  const RecordReader reader(bytes, kIdentity);
  Arena arena;
  for (const std::string& key : keys) {
    Decoder decoder(reader.get(key), arena);
    EXPECT_EQ(decode<std::string>(decoder), key);
  }
  EXPECT_NO_THROW(reader.verify());
  EXPECT_FALSE(reader.find("other"));
  EXPECT_THROW(reader.get("other"), Damaged);
}

TEST(RecordFile, RefusesAnotherIdentity) {
  EXPECT_THROW(RecordReader(record_file({"a"}), kIdentity + 1), Damaged);
}

TEST(RecordFile, DetectsEachTruncationAndAnyExcess) {
  const std::string bytes = record_file({"one", "two", "three"});
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(RecordReader(bytes.substr(0, size), kIdentity), Damaged) << size;
  }
  EXPECT_THROW(RecordReader(bytes + '\0', kIdentity), Damaged);
}

std::string with_flipped_bit(std::string bytes, std::size_t bit) {
  bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ (1 << bit % 8));
  return bytes;
}

TEST(RecordFile, DetectsEachFlippedBit) {
  const std::string bytes = record_file({"one", "two", "three"});
  for (std::size_t bit = 0; bit < bytes.size() * 8; ++bit) {
    EXPECT_THROW(RecordReader(with_flipped_bit(bytes, bit), kIdentity).verify(), Damaged) << bit;
  }
}

TEST(RecordFile, NeverHandsOutAnAlteredRecord) {
  const Strings keys{"one", "two", "three"};
  const std::string bytes = record_file(keys);
  const auto get = [](const std::string& file, const std::string& key) {
    try {
      return std::string(RecordReader(file, kIdentity).get(key));
    } catch (const Damaged&) {
      return std::string("refused");
    }
  };
  for (std::size_t bit = 0; bit < bytes.size() * 8; ++bit) {
    for (const std::string& key : keys) {
      EXPECT_TRUE(is_one_of(get(with_flipped_bit(bytes, bit), key), {"refused", get(bytes, key)}))
          << bit;
    }
  }
}

class State : public testing::Test {
 protected:
  std::string database_record() const {
    Encoder encoder;
    encode_database(encoder, project.database);
    return encoder.finish();
  }

  /// Reads `makefile`, and stores its snapshot for the call named `call`.
  void cache(std::string_view makefile) {
    EvaluationCache cache("cache", "call");
    make_directory("cache");
    ASSERT_FALSE(cache.restore(project.evaluator, project.effects));
    cache.store(project.evaluator, project.observe(makefile));
  }

  static bool restore(Project& into, std::string_view call = "call") {
    return EvaluationCache("cache", call).restore(into.evaluator, into.effects);
  }

  TemporaryDirectory directory;
  Project project;
  Project restored;
};

TEST_F(State, ARestoredDatabaseGivesTheSameRecipes) {
  create_files("src/a.x");
  project.start_reading(
      "V = g\nvpath %.x src\n%.y: V += p\n%.y: %.x ; run $V $<\nt: V := t\nt: a | b ; $V $^ $|");
  const std::string record = database_record();
  Decoder decoder(record, restored.database.arena);
  decode_database(decoder, restored.database);
  finish_reading(restored.evaluator);
  EXPECT_EQ(restored.recipe_of(restored.reach("t")).commands.at(0).text, "t a b");
  Node& node = restored.reach("a.y");
  restored.resolver.reach(*node.prerequisites.at(0).node, &node);
  EXPECT_EQ(restored.recipe_of(node).commands.at(0).text, "run g p src/a.x");
}

TEST_F(State, EachTruncatedDatabaseIsRefused) {
  project.options.no_builtin_variables = true;
  project.start_reading("A = 1\n%.y: %.x ; run\na b &: c ; run");
  const std::string record = database_record();
  const auto decode_start = [&record](std::size_t size) {
    Project empty;
    Decoder decoder(std::string_view(record).substr(0, size), empty.database.arena);
    decode_database(decoder, empty.database);
  };
  for (std::size_t size = 0; size < record.size(); ++size) {
    EXPECT_THROW(decode_start(size), Damaged) << size;
  }
}

TEST_F(State, StoresNoValueThatWasNotRead) {
  project.environment.set("UNUSED", "first secret");
  project.environment.set("REPLACED", "second secret");
  project.start_reading("REPLACED = plain");
  EXPECT_TRUE(contains(database_record(), "plain"));
  EXPECT_FALSE(contains(database_record(), "secret"));
}

TEST_F(State, AJobRunsWithoutTheDatabase) {
  project.read("G = global\ntop: I = inherited\ntop: t\nt: a | b ; run $G $I $^ $|");
  Node* const members[] = {&project.reach("t", &project.reach("top"))};
  RecordWriter writer;
  Encoder encoder;
  add_job_variables(writer, project.database);
  add_job(writer, encoder, "key", members, 1, project.resolver.scopes());
  const std::string bytes = writer.finish(kIdentity);

  const RecordReader reader(bytes, kIdentity);
  const auto goals = restore_job(reader, "key", restored.evaluator, restored.resolver);
  ASSERT_EQ(goals.size(), 1U);
  EXPECT_EQ(restored.recipe_of(*goals[0]).commands.at(0).text, "run global inherited a b");
  EXPECT_TRUE(restored.database.targets().empty());
}

TEST_F(State, TheCacheGoesByTheCallAndTheEnvironmentThatWasRead) {
  cache("A := <$(READ)>");
  Project other_call;
  EXPECT_FALSE(restore(other_call, "other"));
  Project other_value;
  other_value.environment.set("READ", "x");
  EXPECT_FALSE(restore(other_value));
  restored.environment.set("UNREAD", "x");
  ASSERT_TRUE(restore(restored));
  EXPECT_EQ(restored.evaluator.expand("$A"), "<>");
}

TEST_F(State, TheCacheTakesInAChangedDepfile) {
  write_file("t.d", "t: old.h\n");
  cache("t: ; run $^\ninclude t.d");
  write_file("t.d", "t: newer.h\n");
  ASSERT_TRUE(restore(restored));
  finish_reading(restored.evaluator);
  EXPECT_EQ(restored.recipe_of(restored.reach("t")).commands.at(0).text, "run newer.h");
}

TEST_F(State, ADamagedCacheIsOnlyAMiss) {
  cache("A = 1");
  const Listing listing("cache");
  ASSERT_EQ(listing.entries().size(), 1U);
  const std::string path = concat("cache/", listing.entries()[0].name);
  const std::string bytes = read_file(path).text;
  write_file(path, with_flipped_bit(bytes, bytes.size() * 8 - 1));
  EXPECT_FALSE(restore(restored));
  EXPECT_TRUE(restored.database.mentioned().empty());
}

}  // namespace
}  // namespace mk2ninja::test

// The listing store, the records of steps, and pruning. Each test says what time it is.
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "mk2ninja/facts/directory_cache.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/reuse/record.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

constexpr Time kHour = 3600 * kSecond;
constexpr Time kNow = 1'000'000'000 * kSecond;

Strings names_in(const std::string& folder) {
  Strings names;
  const Listing listing(folder.c_str());
  for (const Listing::Entry& entry : listing.entries()) names.emplace_back(entry.name);
  std::sort(names.begin(), names.end());
  return names;
}

class StoredListings : public testing::Test {
 protected:
  const TemporaryDirectory directory;
  const ListingStore store{"."};
  const Stamp large{.modified = kNow - kHour, .changed = kNow - kHour, .inode = 7, .size = 1 << 20};
};

TEST_F(StoredListings, ComeBackAndArePrivate) {
  const std::string bytes("a\0b\0", 4);
  EXPECT_FALSE(store.load(large));
  store.save(large, bytes, kNow);
  EXPECT_EQ(store.load(large), bytes);
  EXPECT_EQ(state_of(names_in(".").at(0).c_str()).mode & 0777, 0600U);
}

TEST_F(StoredListings, HoldOnlyForTheSameStamp) {
  store.save(large, "old", kNow);
  std::vector<Stamp> others(4, large);
  ++others[0].modified;
  ++others[1].changed;
  ++others[2].inode;
  ++others[3].size;
  for (const Stamp& other : others) EXPECT_FALSE(store.load(other));
  store.save(others[0], "new", kNow);
  EXPECT_EQ(store.load(others[0]), "new");
  EXPECT_EQ(names_in(".").size(), 1U);
}

TEST_F(StoredListings, LeaveOutDirectoriesThatAreSmallOrHaveJustChanged) {
  Stamp small = large;
  small.size = 4096;
  store.save(small, "names", kNow);
  store.save(large, "names", large.changed + kSecond - 1);
  EXPECT_EQ(names_in("."), Strings{});
  store.save(large, "names", large.changed + kSecond);
  EXPECT_EQ(store.load(large), "names");
}

TEST_F(StoredListings, AreNeverHandedOutDamaged) {
  store.save(large, "names", kNow);
  const std::string path = names_in(".").at(0);
  const std::string bytes = read_file(path).text;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    write_file(path, bytes.substr(0, at));
    EXPECT_FALSE(store.load(large)) << at;
    std::string altered = bytes;
    ++altered[at];
    write_file(path, altered);
    EXPECT_EQ(store.load(large).value_or("names"), "names") << at;
  }
}

TEST_F(StoredListings, DoWithoutTheirFolder) {
  const ListingStore nowhere("missing");
  nowhere.save(large, "names", kNow);
  EXPECT_FALSE(nowhere.load(large));
}

class StoredRecords : public testing::Test {
 protected:
  static StepKey key_in(const char* variable) {
    return {1, VolatileInputs({.environment = {variable}})};
  }
  bool holds(const StepKey& key) const {
    const std::optional<CheckedRecord> found = store.load(key);
    return found && found->holds();
  }

  const TemporaryDirectory directory;
  Day day = 100;
  const RecordStore store{"records", [this] { return day; }};
};

TEST_F(StoredRecords, EndAtMidnightOnlyIfTheyMayShowTheDate) {
  Record plain;
  Record dated{.day = day};
  store.save({1}, plain);
  store.save({2}, dated);
  dated.make_negative();
  store.save({3}, dated);
  EXPECT_TRUE(holds({2}));
  ++day;
  EXPECT_TRUE(holds({1}));
  EXPECT_FALSE(holds({2}));
  EXPECT_TRUE(holds({3}));
}

TEST_F(StoredRecords, KeepTheLastThreeThatMayHoldAgain) {
  Record record;
  record.volatile_use.add("WINDOWID");
  for (const char* variable : {"WINDOWID=1", "WINDOWID=2", "WINDOWID=3", "WINDOWID=4"}) {
    EXPECT_FALSE(holds(key_in(variable)));
    store.save(key_in(variable), record);
  }
  for (const char* variable : {"WINDOWID=2", "WINDOWID=4", "WINDOWID=3", "WINDOWID=2"}) {
    EXPECT_TRUE(holds(key_in(variable))) << variable;
  }
  EXPECT_FALSE(holds(key_in("WINDOWID=1")));
  EXPECT_FALSE(holds(key_in("TMUX_PANE=2")));
}

class Pruning : public testing::Test {
 protected:
  static void add(const std::string& path, Time age, std::size_t size = 1) {
    write_file(path, std::string(size, 'x'));
    touch_file(path, kNow - age);
  }
  static void add_three_snapshots() {
    add("cache/a", 2 * kHour, 10);
    add("cache/b", 3 * kHour, 10);
    add("cache/c", kHour, 10);
  }

  const TemporaryDirectory directory;
};

TEST_F(Pruning, RemovesFilesAfterThirtyDaysFromBothFolders) {
  for (const std::string folder : {"cache", "records"}) {
    add(folder + "/kept", 30 * 24 * kHour);
    add(folder + "/old", 30 * 24 * kHour + kSecond);
  }
  add("snapshot", 999 * 24 * kHour);
  prune_caches(".", kNow);
  EXPECT_EQ(names_in("cache"), Strings{"kept"});
  EXPECT_EQ(names_in("records"), Strings{"kept"});
  EXPECT_EQ(names_in("."), words_of("cache cache-pruned records records-pruned snapshot"));
}

TEST_F(Pruning, KeepsTheNewestOfTooManyFiles) {
  add_three_snapshots();
  prune_caches(".", kNow, {.files = 2});
  EXPECT_EQ(names_in("cache"), words_of("a c"));
}

TEST_F(Pruning, KeepsTheNewestOfTooManyBytes) {
  add_three_snapshots();
  prune_caches(".", kNow, {.bytes = 19});
  EXPECT_EQ(names_in("cache"), Strings{"c"});
}

TEST_F(Pruning, LooksAgainOnlyAfterAnAdditionOrADay) {
  const auto files_left = [](Time since_addition, Time since_pruning) {
    add_three_snapshots();
    touch_file("cache", kNow - since_addition);
    touch_file("cache-pruned", kNow - since_pruning);
    prune_caches(".", kNow, {.files = 1});
    return names_in("cache").size();
  };
  EXPECT_EQ(files_left(50 * kHour, 23 * kHour), 3U);
  EXPECT_EQ(files_left(50 * kHour, 24 * kHour), 1U);
  EXPECT_EQ(files_left(kHour, 2 * kHour), 1U);
  EXPECT_EQ(files_left(kHour, kHour), 1U);
}

TEST_F(Pruning, WritesNothingWhereThereIsNoCache) {
  prune_caches(".", kNow);
  EXPECT_EQ(names_in("."), Strings{});
}

TEST_F(Pruning, ClearingEmptiesBothFolders) {
  add("cache/a", 0);
  add("records/b", 0);
  clear_caches(".");
  EXPECT_EQ(names_in("cache"), Strings{});
  EXPECT_EQ(names_in("records"), Strings{});
}

}  // namespace
}  // namespace mk2ninja::test

// Footprints, the signs of known tools, and the reading of system calls.
#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <bit>

#include "mk2ninja/host/system.h"
#include "mk2ninja/host/system_call.h"
#include "mk2ninja/reuse/footprint_writer.h"
#include "mk2ninja/reuse/known_tools.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

class Footprints : public testing::Test {
 protected:
  FootprintWriter new_writer() const { return FootprintWriter(here + "/.mk2ninja"); }
  /// As a step would, which a writer watches.
  void write(FootprintWriter& writer, const std::string& path, std::string_view text) const {
    writer.will_write(writer.look(here, path));
    write_file(path, text);
  }

  TemporaryDirectory directory;
  std::string here = current_directory();
  Time start = file_clock();
  FootprintWriter files = new_writer();
};

TEST_F(Footprints, PathsLeadWhereTheKernelGoes) {
  write_file("a/b/file");
  make_link("a/b", "link");
  make_link("loop", "loop");
  make_link("/proc/self/fd", "descriptors");
  EXPECT_EQ(files.look(here, "link/../b//./file").path, here + "/a/b/file");
  EXPECT_EQ(files.look(here, "link", false).path, here + "/link");
  EXPECT_EQ(files.look(here, "link/", false).path, here + "/a/b");
  EXPECT_EQ(files.look(here, "/../..").path, "/");
  EXPECT_EQ(files.look(here, "loop").fact, nullptr);
  EXPECT_EQ(files.look(here, "a/b/file/x").fact, nullptr);
  EXPECT_EQ(files.look(here, "descriptors/1").area, FootprintWriter::Place::Area::system);
  EXPECT_EQ(files.look(here, ".mk2ninja/x").area, FootprintWriter::Place::Area::own);
}

TEST_F(Footprints, ContentCountsOnlyIfItWasRead) {
  for (const char* name : {"read", "seen"}) write_file(name, "old");
  files.will_read(files.look(here, "read"));
  files.look(here, "seen");
  Footprint footprint = files.finish();
  EXPECT_FALSE(footprint.compare_after_run(start));
  write_file("seen", "new");
  write_file("read", "old");
  EXPECT_FALSE(footprint.bring_up_to_date().change);
  write_file("read", "new");
  EXPECT_EQ(footprint.bring_up_to_date().change.describe(here), "read has changed");
  EXPECT_FALSE(footprint.bring_up_to_date().change);
}

TEST_F(Footprints, ChangeThatALaterPartUndoesIsNone) {
  FootprintWriter first = new_writer();
  FootprintWriter second = new_writer();
  first.will_list(here);
  write(first, "temporary", "x");
  const Footprint made = first.finish();
  EXPECT_EQ(Footprint(made).compare_after_run(start).reason, Reason::changes_files);
  second.will_list(here);
  second.will_write(second.look(here, "temporary"));
  remove_file("temporary");

  files.add(second.finish());
  files.add(made);
  Footprint whole = files.finish();
  EXPECT_FALSE(whole.compare_after_run(start));
  EXPECT_FALSE(whole.bring_up_to_date().change);
  write_file("temporary");
  EXPECT_TRUE(whole.bring_up_to_date().change);
}

TEST_F(Footprints, SameBytesAreATouchUnlessTheTimeMattered) {
  create_files("same");
  write(files, "same", "");
  Footprint footprint = files.finish();
  Footprint compared = footprint;
  EXPECT_FALSE(footprint.compare_after_run(start));
  EXPECT_EQ(footprint.touched_files(), Strings{here + "/same"});
  compared.paths.back().needs_time = true;
  EXPECT_EQ(compared.compare_after_run(start).reason, Reason::changes_files);
}

TEST_F(Footprints, EntryThatComesFromElsewhereIsUnstable) {
  files.will_list(here);
  write_file("stranger");
  EXPECT_EQ(files.finish().compare_after_run(start).reason, Reason::unstable);
}

Tool tool_with(std::string_view name, const Strings& arguments) {
  Tool tool = Tool::named(name).value_or(Tool());
  tool.read_arguments(arguments);
  return tool;
}

TEST(KnownTools, NamesMayHaveAMachineAndAVersion) {
  for (const char* name :
       {"cat", "[", "gcc-12", "aarch64-linux-gnu-ld.bfd", "x86_64-linux-gnu-g++-12"}) {
    EXPECT_TRUE(Tool::named(name)) << name;
  }
  for (const char* name : {"python3.11", "my-own-cat", "cat2", "make", "sleep", "-1"}) {
    EXPECT_FALSE(Tool::named(name)) << name;
  }
}

TEST(KnownTools, SignsAreWholeWords) {
  EXPECT_EQ(tool_with("bash", {"-c", "echo ${RANDOM}"}).obstacle().reason, Reason::random);
  EXPECT_FALSE(tool_with("bash", {"-c", "echo $CONFIG_RANDOM"}).obstacle());
  EXPECT_FALSE(tool_with("dash", {"-c", "echo $RANDOM"}).obstacle());
  EXPECT_TRUE(tool_with("git", {"log", "--since=1.hour"}).obstacle());
  EXPECT_FALSE(tool_with("cmake", {"-E", "echo", "test-time"}).obstacle());
  EXPECT_TRUE(tool_with("ls", {"-la"}).sees_stamps(true));
  EXPECT_FALSE(tool_with("ls", {"-1a"}).sees_stamps(false));
  EXPECT_FALSE(tool_with("grep", {"x", "./sysklogd/sys"}).names_system_files());
}

TEST(KnownTools, SignMayLieAcrossTwoReads) {
  Tool compiler = tool_with("cc1", {});
  compiler.read_input(std::string(500, ' ') + "puts(__TI");
  EXPECT_FALSE(compiler.obstacle());
  compiler.read_input("ME__);");
  EXPECT_EQ(compiler.obstacle().describe("/"), "it reads the clock (__TIME__)");
}

TEST(SystemCalls, AreReadFromTheMemoryOfTheProcess) {
  const auto address = [](const char* text) { return std::bit_cast<std::uintptr_t>(text); };
  const SystemCall open = decode_call(getpid(), SYS_openat, {7, address("a/b"), O_WRONLY | O_EXCL});
  if (open.kind == SystemCall::Kind::unknown) GTEST_SKIP() << "there is no tracing here";
  EXPECT_EQ(open.place.descriptor, 7);
  EXPECT_EQ(open.place.path, "a/b");
  EXPECT_TRUE(open.writes && !open.place.follows_link);
  EXPECT_EQ(
      decode_call(getpid(), SYS_renameat, {3, address("x"), 4, address("y")}).destination.path,
      "y");
  EXPECT_EQ(decode_call(getpid(), SYS_socket, {AF_INET}).kind, SystemCall::Kind::network);
  EXPECT_EQ(decode_call(getpid(), SYS_openat, {7, 8}).kind, SystemCall::Kind::unknown);
  EXPECT_EQ(decode_call(getpid(), SYS_mount, {}).kind, SystemCall::Kind::unknown);
}

}  // namespace
}  // namespace mk2ninja::test

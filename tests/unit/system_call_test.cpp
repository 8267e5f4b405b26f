// The table of system calls, and the reading of one call.
#include "mk2ninja/trace/system_call.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/io_uring.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <bit>

namespace mk2ninja::test {
namespace {

class SystemCalls : public testing::Test {
 protected:
  using Kind = SystemCall::Kind;

  void SetUp() override {
    if (is_known_architecture(0)) GTEST_SKIP() << "there is no tracing on this architecture";
  }
  static SystemCall call(std::uint64_t number, const std::array<std::uint64_t, 6>& values = {}) {
    return decode_call(getpid(), number, values);
  }
  static std::uint64_t address(const void* data) { return std::bit_cast<std::uintptr_t>(data); }
};

TEST_F(SystemCalls, EachInTheKernelHeadersHasARow) {
  const std::vector<std::pair<std::string, std::uint64_t>> in_headers = {
#include "kernel_calls.inc"
  };
  ASSERT_GT(in_headers.size(), 250U);
  for (const auto& [name, number] : in_headers) {
    const std::string ours = name_of({.number = number});
    EXPECT_EQ(ours.substr(0, ours.find(' ')), name) << "see src/trace/system_call_table.cpp";
  }
}

TEST_F(SystemCalls, AreReadFromTheMemoryOfTheProcess) {
  const SystemCall open = call(SYS_openat, {7, address("a/b"), O_WRONLY | O_EXCL});
  EXPECT_EQ(open.place.descriptor, 7);
  EXPECT_EQ(open.place.path, "a/b");
  EXPECT_TRUE(open.writes && !open.place.follows_link);
  EXPECT_EQ(call(SYS_renameat, {3, address("x"), 4, address("y")}).destination.path, "y");
  EXPECT_EQ(call(SYS_socket, {AF_INET}).kind, Kind::make_socket);
  EXPECT_EQ(call(SYS_socket, {AF_UNIX}).kind, Kind::make_channel);
  EXPECT_EQ(call(SYS_openat, {7, 8}).kind, Kind::unknown);
  EXPECT_EQ(call(SYS_mount).kind, Kind::unknown);
}

TEST_F(SystemCalls, VariantsHaveTheirArgumentsElsewhere) {
  const SystemCall send = call(SYS_sendfile, {1, 5, 0, 99});
  EXPECT_EQ(send.place.descriptor, 5);
  EXPECT_EQ(send.destination.descriptor, 1);
  EXPECT_FALSE(send.has_own_offset);
  EXPECT_TRUE(call(SYS_sendfile, {1, 5, 4096, 99}).has_own_offset);
  EXPECT_TRUE(call(SYS_splice, {5, 4096, 1, 0, 99}).has_own_offset);

  const std::array<const char*, 2> words{"word", nullptr};
  const SystemCall execute = call(SYS_execveat, {3, address("tool"), address(words.data())});
  EXPECT_EQ(execute.place.path, "tool");
  EXPECT_EQ(execute.arguments, Strings{"word"});
  EXPECT_EQ(call(SYS_socketpair, {AF_UNIX, SOCK_STREAM, 0, 4096}).buffer, 4096U);
  EXPECT_TRUE(call(SYS_pwritev2).is_scattered);
}

TEST_F(SystemCalls, RequestDecidesWhatACallIs) {
  constexpr std::uint64_t kTcgets2 = 0x802c542a;
  EXPECT_EQ(call(SYS_ioctl, {1, kTcgets2}).kind, Kind::harmless);
  EXPECT_EQ(call(SYS_ioctl, {1, TCSETS}).kind, Kind::unknown);
  EXPECT_EQ(call(SYS_ioctl, {1, 12345}).kind, Kind::unknown);
  EXPECT_EQ(call(SYS_fcntl, {3, F_DUPFD_CLOEXEC, 10}).kind, Kind::duplicate);
  EXPECT_EQ(call(SYS_fcntl, {3, F_SETLK}).kind, Kind::contend);
  EXPECT_EQ(call(SYS_prctl, {PR_CAPBSET_READ}).kind, Kind::harmless);
  EXPECT_EQ(call(SYS_prctl, {PR_SET_SECCOMP}).kind, Kind::unknown);
  EXPECT_EQ(call(SYS_prctl, {12345}).kind, Kind::unknown);
}

TEST_F(SystemCalls, RingIsUnderstoodOnlyWhileItCanDoNothing) {
  io_uring_params ring{};
  EXPECT_EQ(call(SYS_io_uring_setup, {8, address(&ring)}).kind, Kind::make_channel);
  ring.flags = IORING_SETUP_SQPOLL;
  EXPECT_EQ(call(SYS_io_uring_setup, {8, address(&ring)}).kind, Kind::unknown);
  EXPECT_EQ(call(SYS_io_uring_enter).kind, Kind::unknown);
  EXPECT_EQ(call(SYS_io_uring_register).kind, Kind::unknown);
}

TEST_F(SystemCalls, AreNamedWithTheirRequest) {
  EXPECT_EQ(name_of(call(SYS_mount)), "mount");
  EXPECT_EQ(name_of(call(SYS_ioctl, {1, TCSETS})), "ioctl TCSETS");
  EXPECT_EQ(name_of(call(SYS_prctl, {12345})), "prctl 12345");
  EXPECT_EQ(name_of(call(9999)), "number 9999");
}

}  // namespace
}  // namespace mk2ninja::test

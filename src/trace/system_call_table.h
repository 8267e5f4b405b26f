// What each system call is to the tracer. A call that has no row, or whose row says `unknown`, only
// keeps a step from being skipped; any other wrong row can give a wrong result.
#pragma once

#include <linux/audit.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "mk2ninja/trace/system_call.h"

namespace mk2ninja::calls {

inline constexpr int kNone = -1;
/// As `flags`: a symbolic link at the end of the path is never followed.
inline constexpr int kOnLink = -2;

/// The last three are positions among the call's arguments.
struct Row {
  long number;
  std::string_view name;
  SystemCall::Kind kind;
  int descriptor = kNone;
  int path = kNone;
  int flags = kNone;  ///< They may have AT_SYMLINK_NOFOLLOW.
};

/// Empty on an architecture that we do not know.
std::span<const Row> all_rows();
const Row* find_row(std::uint64_t number);

/// One of the many things that ioctl, fcntl and prctl can be asked to do.
struct Request {
  std::uint32_t number;
  std::string_view name;
  SystemCall::Kind kind;
};

struct RequestTable {
  int position = kNone;  ///< Of the request among the call's arguments.
  std::span<const Request> rows;

  const Request* find(std::uint32_t number) const;
};

/// For a call that takes no request, the position is `kNone`.
RequestTable requests_of(std::uint64_t call);

#if defined(__x86_64__)
inline constexpr std::uint32_t kArchitecture = AUDIT_ARCH_X86_64;
#elif defined(__aarch64__)
inline constexpr std::uint32_t kArchitecture = AUDIT_ARCH_AARCH64;
#else
inline constexpr std::uint32_t kArchitecture = 0;
#endif

}  // namespace mk2ninja::calls

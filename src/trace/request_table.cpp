// The common requests of ioctl, fcntl and prctl. One stands by its number if it came after Linux
// 5.8, or if its name needs a header of the kernel's that clashes with the C library's.
#include <fcntl.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <linux/prctl.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <termios.h>

#include <algorithm>

#include "system_call_table.h"

namespace mk2ninja::calls {

namespace {

using enum SystemCall::Kind;

#define REQUEST(name) name, #name

// clang-format off
constexpr Request kIoctlRequests[] = {
    // What a descriptor is, and how wide a terminal. Both are part of a record's key.
    {REQUEST(TCGETS), harmless}, {0x802c542a, "TCGETS2", harmless}, {REQUEST(TCGETA), harmless},
    {REQUEST(TIOCGWINSZ), harmless}, {REQUEST(TIOCGPGRP), harmless}, {REQUEST(TIOCGSID), harmless},
    {REQUEST(FIOCLEX), harmless}, {REQUEST(FIONCLEX), harmless}, {REQUEST(FIONBIO), harmless},
    // A clone fills one open file from another, and both have been seen as they were opened.
    {REQUEST(FICLONE), harmless}, {REQUEST(FICLONERANGE), harmless},
    {REQUEST(FS_IOC_FIEMAP), harmless}, {REQUEST(FIGETBSZ), harmless},
    {REQUEST(FIONREAD), contend}, {REQUEST(TIOCOUTQ), contend},
    // Not followed: they change the terminal, or use what no record holds of a file or a device.
    {REQUEST(TCSETS), unknown}, {REQUEST(TCSETSW), unknown}, {REQUEST(TCSETSF), unknown},
    {0x402c542b, "TCSETS2", unknown}, {0x402c542c, "TCSETSW2", unknown},
    {0x402c542d, "TCSETSF2", unknown}, {REQUEST(TCSETA), unknown}, {REQUEST(TCSETAW), unknown},
    {REQUEST(TCSETAF), unknown}, {REQUEST(TCFLSH), unknown}, {REQUEST(TCSBRK), unknown},
    {REQUEST(TCXONC), unknown}, {REQUEST(TIOCSWINSZ), unknown}, {REQUEST(TIOCSPGRP), unknown},
    {REQUEST(TIOCSCTTY), unknown}, {REQUEST(TIOCNOTTY), unknown}, {REQUEST(TIOCSTI), unknown},
    {REQUEST(TIOCGPTN), unknown}, {REQUEST(TIOCGPTPEER), unknown}, {REQUEST(TIOCSPTLCK), unknown},
    {REQUEST(FIOASYNC), unknown}, {REQUEST(FIDEDUPERANGE), unknown},
    {REQUEST(FS_IOC_GETFLAGS), unknown}, {REQUEST(FS_IOC_SETFLAGS), unknown},
    {REQUEST(FS_IOC_GETVERSION), unknown}, {REQUEST(FS_IOC_FSGETXATTR), unknown},
    {REQUEST(FS_IOC_FSSETXATTR), unknown}, {REQUEST(BLKGETSIZE64), unknown},
    {REQUEST(BLKSSZGET), unknown},
    {REQUEST(SIOCGIFCONF), network}, {REQUEST(SIOCGIFADDR), network},
    {REQUEST(SIOCGIFFLAGS), network}, {REQUEST(SIOCGIFHWADDR), network},
    {REQUEST(SIOCGIFINDEX), network}, {REQUEST(SIOCGIFNAME), network},
};

constexpr Request kFcntlRequests[] = {
    {REQUEST(F_DUPFD), duplicate}, {REQUEST(F_DUPFD_CLOEXEC), duplicate},
    {REQUEST(F_GETFD), harmless}, {REQUEST(F_SETFD), harmless}, {REQUEST(F_GETFL), harmless},
    {REQUEST(F_SETFL), harmless}, {REQUEST(F_GETPIPE_SZ), harmless},
    {REQUEST(F_SETPIPE_SZ), harmless}, {REQUEST(F_GETOWN), harmless},
    {REQUEST(F_GETOWN_EX), harmless}, {REQUEST(F_GETSIG), harmless},
    {REQUEST(F_GET_SEALS), harmless}, {REQUEST(F_ADD_SEALS), harmless},
    {REQUEST(F_GET_RW_HINT), harmless}, {REQUEST(F_SET_RW_HINT), harmless},
    {1027, "F_DUPFD_QUERY", harmless}, {1028, "F_CREATED_QUERY", harmless},
    // These wait for their lock, so the result does not show who else wanted it.
    {REQUEST(F_SETLKW), harmless}, {REQUEST(F_OFD_SETLKW), harmless},
    {REQUEST(F_GETLK), contend}, {REQUEST(F_SETLK), contend}, {REQUEST(F_OFD_GETLK), contend},
    {REQUEST(F_OFD_SETLK), contend},
    // Not followed: they have signals sent for what other processes do.
    {REQUEST(F_SETOWN), unknown}, {REQUEST(F_SETOWN_EX), unknown}, {REQUEST(F_SETSIG), unknown},
    {REQUEST(F_SETLEASE), unknown}, {REQUEST(F_GETLEASE), unknown}, {REQUEST(F_NOTIFY), unknown},
};

constexpr Request kPrctlRequests[] = {
    {REQUEST(PR_GET_NAME), harmless}, {REQUEST(PR_SET_NAME), harmless},
    {REQUEST(PR_GET_PDEATHSIG), harmless}, {REQUEST(PR_SET_PDEATHSIG), harmless},
    {REQUEST(PR_GET_DUMPABLE), harmless}, {REQUEST(PR_GET_KEEPCAPS), harmless},
    {REQUEST(PR_SET_KEEPCAPS), harmless}, {REQUEST(PR_GET_SECUREBITS), harmless},
    {REQUEST(PR_CAPBSET_READ), harmless}, {REQUEST(PR_CAP_AMBIENT), harmless},
    {REQUEST(PR_GET_SECCOMP), harmless}, {REQUEST(PR_GET_NO_NEW_PRIVS), harmless},
    {REQUEST(PR_SET_NO_NEW_PRIVS), harmless}, {REQUEST(PR_GET_TIMERSLACK), harmless},
    {REQUEST(PR_SET_TIMERSLACK), harmless}, {REQUEST(PR_GET_CHILD_SUBREAPER), harmless},
    {REQUEST(PR_SET_CHILD_SUBREAPER), harmless}, {REQUEST(PR_GET_THP_DISABLE), harmless},
    {REQUEST(PR_SET_THP_DISABLE), harmless}, {REQUEST(PR_GET_TID_ADDRESS), harmless},
    {REQUEST(PR_GET_SPECULATION_CTRL), harmless}, {REQUEST(PR_SET_SPECULATION_CTRL), harmless},
    {REQUEST(PR_GET_TAGGED_ADDR_CTRL), harmless}, {REQUEST(PR_SET_TAGGED_ADDR_CTRL), harmless},
    {REQUEST(PR_SVE_GET_VL), harmless}, {REQUEST(PR_SVE_SET_VL), harmless},
    {65, "PR_SET_MDWE", harmless}, {66, "PR_GET_MDWE", harmless},
    {74, "PR_GET_SHADOW_STACK_STATUS", harmless}, {75, "PR_SET_SHADOW_STACK_STATUS", harmless},
    {76, "PR_LOCK_SHADOW_STACK_STATUS", harmless}, {0x41555856, "PR_GET_AUXV", harmless},
    {0x53564d41, "PR_SET_VMA", harmless},
    // Not followed: they hide the process from the tracer, or change what its later calls mean.
    {REQUEST(PR_SET_DUMPABLE), unknown}, {REQUEST(PR_SET_PTRACER), unknown},
    {REQUEST(PR_SET_SECCOMP), unknown}, {59, "PR_SET_SYSCALL_USER_DISPATCH", unknown},
    {REQUEST(PR_SET_MM), unknown}, {REQUEST(PR_SET_SECUREBITS), unknown},
    {REQUEST(PR_CAPBSET_DROP), unknown},
};
// clang-format on
#undef REQUEST

}  // namespace

const Request* RequestTable::find(std::uint32_t number) const {
  const auto row = std::ranges::find(rows, number, &Request::number);
  return row != rows.end() ? &*row : nullptr;
}

RequestTable requests_of(std::uint64_t call) {
  if (call == SYS_ioctl) return {1, kIoctlRequests};
  if (call == SYS_fcntl) return {1, kFcntlRequests};
  return call == SYS_prctl ? RequestTable{0, kPrctlRequests} : RequestTable{};
}

}  // namespace mk2ninja::calls

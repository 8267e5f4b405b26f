// The system calls that the tracer understands. One that is missing here only keeps a step from
// being skipped; a wrong row can give a wrong result.
#pragma once

#include <linux/audit.h>
#include <sys/syscall.h>

#include "mk2ninja/host/system_call.h"

namespace mk2ninja::calls {

using enum SystemCall::Kind;

inline constexpr int kNone = -1;
/// As `flags`: a symbolic link at the end of the path is never followed.
inline constexpr int kOnLink = -2;

/// The last three are positions among the call's arguments.
struct Row {
  long number;
  SystemCall::Kind kind;
  int descriptor = kNone;
  int path = kNone;
  int flags = kNone;  ///< They may have AT_SYMLINK_NOFOLLOW.
};

// clang-format off
#if defined(__x86_64__) || defined(__aarch64__)
inline constexpr Row kRows[] = {
    {SYS_openat, open, 0, 1}, {SYS_openat2, open, 0, 1},
    {SYS_newfstatat, look, 0, 1, 3}, {SYS_statx, look, 0, 1, 2}, {SYS_fstat, look, 0},
    {SYS_faccessat, look, 0, 1}, {SYS_faccessat2, look, 0, 1, 3},
    {SYS_readlinkat, look, 0, 1, kOnLink}, {SYS_statfs, look, kNone, 0},
    {SYS_getxattr, look, kNone, 0}, {SYS_lgetxattr, look, kNone, 0, kOnLink},
    {SYS_listxattr, look, kNone, 0}, {SYS_llistxattr, look, kNone, 0, kOnLink},
    {SYS_fgetxattr, look, 0}, {SYS_flistxattr, look, 0},
    {SYS_getdents64, list, 0},
    {SYS_read, read, 0}, {SYS_pread64, read, 0}, {SYS_readv, read, 0},
    {SYS_write, write, 0}, {SYS_pwrite64, write, 0}, {SYS_writev, write, 0},
    {SYS_copy_file_range, copy, 0}, {SYS_splice, copy, 0},
    {SYS_dup, duplicate, 0}, {SYS_dup3, duplicate, 0}, {SYS_fcntl, duplicate, 0},
    {SYS_eventfd2, make_channel}, {SYS_epoll_create1, make_channel}, {SYS_socket, make_channel},
    {SYS_pipe2, make_pipe}, {SYS_connect, connect},
    {SYS_chdir, enter, kNone, 0}, {SYS_fchdir, enter, 0},
    {SYS_mkdirat, create, 0, 1, kOnLink}, {SYS_symlinkat, create, 1, 2, kOnLink},
    {SYS_unlinkat, remove, 0, 1, kOnLink},
    {SYS_renameat, rename, 0, 1, kOnLink}, {SYS_renameat2, rename, 0, 1, kOnLink},
    {SYS_fchmodat, alter, 0, 1}, {SYS_fchmod, alter, 0}, {SYS_fchownat, alter, 0, 1, 4},
    {SYS_fchown, alter, 0}, {SYS_ftruncate, alter, 0}, {SYS_fallocate, alter, 0},
    {SYS_fsetxattr, alter, 0}, {SYS_truncate, alter, kNone, 0},
    {SYS_linkat, link, 0, 1, kOnLink}, {SYS_utimensat, set_times, 0, 1, 3}, {SYS_ptrace, debug},
    {SYS_execve, execute, kNone, 0}, {SYS_clone, spawn}, {SYS_clone3, spawn},
    {SYS_clock_gettime, clock}, {SYS_gettimeofday, clock},
    {SYS_times, processor_time}, {SYS_getrusage, processor_time}, {SYS_getrandom, random},
    {SYS_ioctl, harmless},

    {SYS_close, harmless}, {SYS_close_range, harmless}, {SYS_lseek, harmless},
    {SYS_fadvise64, harmless}, {SYS_fstatfs, harmless}, {SYS_fsync, harmless},
    {SYS_fdatasync, harmless}, {SYS_ppoll, harmless}, {SYS_getpeername, harmless},
    {SYS_brk, harmless}, {SYS_mmap, harmless}, {SYS_munmap, harmless}, {SYS_mremap, harmless},
    {SYS_mprotect, harmless}, {SYS_madvise, harmless}, {SYS_futex, harmless},
    {SYS_rt_sigaction, harmless}, {SYS_rt_sigprocmask, harmless}, {SYS_rt_sigreturn, harmless},
    {SYS_rt_sigsuspend, harmless}, {SYS_sigaltstack, harmless}, {SYS_restart_syscall, harmless},
    {SYS_set_tid_address, harmless}, {SYS_set_robust_list, harmless}, {SYS_rseq, harmless},
    {SYS_prlimit64, harmless}, {SYS_getrlimit, harmless}, {SYS_prctl, harmless},
    {SYS_exit, harmless}, {SYS_exit_group, harmless}, {SYS_wait4, harmless}, {SYS_waitid, harmless},
    {SYS_getpid, harmless}, {SYS_getppid, harmless}, {SYS_gettid, harmless}, {SYS_getpgid, harmless},
    {SYS_getuid, harmless}, {SYS_geteuid, harmless}, {SYS_getgid, harmless}, {SYS_getegid, harmless},
    {SYS_getgroups, harmless}, {SYS_getcwd, harmless}, {SYS_umask, harmless}, {SYS_uname, harmless},
    {SYS_sysinfo, harmless}, {SYS_sched_getaffinity, harmless}, {SYS_sched_yield, harmless},
    {SYS_clock_getres, harmless},

#ifdef __x86_64__
    {SYS_open, open, kNone, 0}, {SYS_creat, open, kNone, 0},
    {SYS_stat, look, kNone, 0}, {SYS_lstat, look, kNone, 0, kOnLink}, {SYS_access, look, kNone, 0},
    {SYS_readlink, look, kNone, 0, kOnLink}, {SYS_getdents, list, 0},
    {SYS_dup2, duplicate, 0}, {SYS_pipe, make_pipe},
    {SYS_mkdir, create, kNone, 0, kOnLink}, {SYS_symlink, create, kNone, 1, kOnLink},
    {SYS_unlink, remove, kNone, 0, kOnLink}, {SYS_rmdir, remove, kNone, 0, kOnLink},
    {SYS_rename, rename, kNone, 0, kOnLink}, {SYS_link, link, kNone, 0, kOnLink},
    {SYS_chmod, alter, kNone, 0}, {SYS_chown, alter, kNone, 0},
    {SYS_utime, set_times, kNone, 0}, {SYS_utimes, set_times, kNone, 0},
    {SYS_fork, spawn}, {SYS_vfork, spawn}, {SYS_time, clock},
    {SYS_arch_prctl, harmless}, {SYS_getpgrp, harmless}, {SYS_poll, harmless},
#endif
};
#else
inline constexpr Row kRows[] = {{0, unknown}};
#endif
// clang-format on

#ifdef SYS_creat
inline constexpr long kCreat = SYS_creat;
#else
inline constexpr long kCreat = kNone;
#endif

#if defined(__x86_64__)
inline constexpr std::uint32_t kArchitecture = AUDIT_ARCH_X86_64;
#elif defined(__aarch64__)
inline constexpr std::uint32_t kArchitecture = AUDIT_ARCH_AARCH64;
#else
inline constexpr std::uint32_t kArchitecture = 0;
#endif

}  // namespace mk2ninja::calls

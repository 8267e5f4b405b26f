// Every system call of Linux has a row here, and a test names any in the installed headers that
// lacks one.
#include "system_call_table.h"

#include <fcntl.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <linux/prctl.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <termios.h>

namespace mk2ninja::calls {

namespace {

#if defined(__x86_64__) || defined(__aarch64__)
using enum SystemCall::Kind;

// A call that came after Linux 5.8 stands here by its number, so that a program built with old
// headers knows it on a new system. Such numbers are the same on all architectures.
#define CALL(name) __NR_##name, #name

// clang-format off
constexpr Row kRows[] = {
    // Files by name, or by a descriptor that was opened by name.
    {CALL(openat), open, 0, 1}, {CALL(openat2), open, 0, 1},
    {CALL(newfstatat), look, 0, 1, 3}, {CALL(faccessat2), look, 0, 1, 3},
    {CALL(statx), look, 0, 1, 2}, {464, "getxattrat", look, 0, 1, 2},
    {465, "listxattrat", look, 0, 1, 2}, {CALL(faccessat), look, 0, 1},
    {CALL(readlinkat), look, 0, 1, kOnLink}, {CALL(statfs), look, kNone, 0},
    {CALL(getxattr), look, kNone, 0}, {CALL(listxattr), look, kNone, 0},
    {CALL(lgetxattr), look, kNone, 0, kOnLink}, {CALL(llistxattr), look, kNone, 0, kOnLink},
    {CALL(fstat), look, 0}, {CALL(fgetxattr), look, 0}, {CALL(flistxattr), look, 0},
    {CALL(getdents64), list, 0},
    {CALL(chdir), enter, kNone, 0}, {CALL(fchdir), enter, 0},
    {CALL(mkdirat), create, 0, 1, kOnLink}, {CALL(mknodat), create, 0, 1, kOnLink},
    {CALL(symlinkat), create, 1, 2, kOnLink},
    {CALL(unlinkat), remove, 0, 1, kOnLink},
    {CALL(renameat), rename, 0, 1, kOnLink}, {CALL(renameat2), rename, 0, 1, kOnLink},
    {CALL(linkat), link, 0, 1, kOnLink},
    {CALL(fchmodat), alter, 0, 1}, {452, "fchmodat2", alter, 0, 1, 3},
    {CALL(fchownat), alter, 0, 1, 4}, {463, "setxattrat", alter, 0, 1, 2},
    {466, "removexattrat", alter, 0, 1, 2}, {CALL(truncate), alter, kNone, 0},
    {CALL(setxattr), alter, kNone, 0}, {CALL(removexattr), alter, kNone, 0},
    {CALL(lsetxattr), alter, kNone, 0, kOnLink}, {CALL(lremovexattr), alter, kNone, 0, kOnLink},
    {CALL(fchmod), alter, 0}, {CALL(fchown), alter, 0}, {CALL(ftruncate), alter, 0},
    {CALL(fallocate), alter, 0}, {CALL(fsetxattr), alter, 0}, {CALL(fremovexattr), alter, 0},
    {CALL(utimensat), set_times, 0, 1, 3},

    // Descriptors. A call that makes one is never harmless, since the watcher has to hear of it.
    {CALL(read), read, 0}, {CALL(pread64), read, 0}, {CALL(readv), read, 0},
    {CALL(preadv), read, 0}, {CALL(preadv2), read, 0},
    {CALL(write), write, 0}, {CALL(pwrite64), write, 0}, {CALL(writev), write, 0},
    {CALL(pwritev), write, 0}, {CALL(pwritev2), write, 0},
    {CALL(copy_file_range), copy, 0}, {CALL(splice), copy, 0}, {CALL(sendfile), copy, 1},
    {CALL(dup), duplicate, 0}, {CALL(dup3), duplicate, 0},
    {CALL(eventfd2), make_channel}, {CALL(epoll_create1), make_channel},
    {CALL(signalfd4), make_channel}, {CALL(memfd_create), make_channel},
    {CALL(io_uring_setup), make_channel},
    {CALL(pipe2), make_pipe}, {CALL(socketpair), make_pipe},
    {CALL(close), harmless}, {CALL(close_range), harmless}, {CALL(lseek), harmless},
    {CALL(fadvise64), harmless}, {CALL(readahead), harmless}, {CALL(fstatfs), harmless},
    {CALL(fsync), harmless}, {CALL(fdatasync), harmless}, {CALL(sync_file_range), harmless},
    {CALL(ppoll), harmless}, {CALL(pselect6), harmless}, {CALL(epoll_ctl), harmless},
    {CALL(epoll_pwait), harmless}, {441, "epoll_pwait2", harmless},

    // The request decides what these are.
    {CALL(ioctl), unknown, 0}, {CALL(fcntl), unknown, 0}, {CALL(prctl), unknown},

    // Sockets.
    {CALL(socket), make_socket},
    {CALL(connect), connect},
    {CALL(bind), network}, {CALL(listen), network}, {CALL(accept), network},
    {CALL(accept4), network}, {CALL(shutdown), network}, {CALL(setsockopt), network},
    {CALL(sendto), network}, {CALL(sendmsg), network}, {CALL(sendmmsg), network},
    {CALL(recvfrom), network}, {CALL(recvmsg), network}, {CALL(recvmmsg), network},
    {CALL(getpeername), harmless}, {CALL(getsockname), harmless}, {CALL(getsockopt), harmless},

    // Programs and processes.
    {CALL(execve), execute, kNone, 0}, {CALL(execveat), execute, 0, 1, 4},
    {CALL(clone), spawn}, {CALL(clone3), spawn},
    {CALL(exit_group), exit},
    {CALL(ptrace), debug},
    {CALL(exit), harmless}, {CALL(wait4), harmless}, {CALL(waitid), harmless},
    {CALL(getpid), process_id}, {CALL(getppid), process_id}, {CALL(gettid), process_id},
    {CALL(getpgid), process_id}, {CALL(setpgid), harmless}, {CALL(getsid), process_id},
    {CALL(setsid), harmless},

    // Time and chance. A timer that fires is seen as a signal.
    {CALL(clock_gettime), clock}, {CALL(gettimeofday), clock},
    {CALL(times), processor_time}, {CALL(getrusage), processor_time},
    {CALL(getrandom), random},
    {CALL(flock), contend}, {CALL(nanosleep), contend}, {CALL(clock_nanosleep), contend},
    {CALL(rt_sigtimedwait), contend},
    {CALL(clock_getres), harmless}, {CALL(setitimer), harmless}, {CALL(timer_create), harmless},
    {CALL(timer_settime), harmless}, {CALL(timer_delete), harmless},

    // The memory, threads and signal handlers of the process.
    {CALL(brk), harmless}, {CALL(mmap), harmless}, {CALL(munmap), harmless},
    {CALL(mremap), harmless}, {CALL(mprotect), harmless}, {CALL(madvise), harmless},
    {CALL(msync), harmless}, {462, "mseal", harmless}, {CALL(mlock), harmless},
    {CALL(mlock2), harmless}, {CALL(mlockall), harmless}, {CALL(munlock), harmless},
    {CALL(munlockall), harmless}, {CALL(mbind), harmless}, {CALL(get_mempolicy), harmless},
    {CALL(set_mempolicy), harmless}, {450, "set_mempolicy_home_node", harmless},
    {CALL(membarrier), harmless}, {453, "map_shadow_stack", harmless}, {CALL(pkey_alloc), harmless},
    {CALL(pkey_free), harmless}, {CALL(pkey_mprotect), harmless}, {CALL(futex), harmless},
    {455, "futex_wait", harmless}, {449, "futex_waitv", harmless}, {454, "futex_wake", harmless},
    {456, "futex_requeue", harmless}, {CALL(set_tid_address), harmless},
    {CALL(set_robust_list), harmless}, {CALL(rseq), harmless}, {471, "rseq_slice_yield", harmless},
    {CALL(sched_yield), harmless}, {CALL(rt_sigaction), harmless}, {CALL(rt_sigprocmask), harmless},
    {CALL(rt_sigreturn), harmless}, {CALL(rt_sigsuspend), harmless},
    {CALL(rt_sigpending), harmless}, {CALL(sigaltstack), harmless},
    {CALL(restart_syscall), harmless},

    // The user, the limits and the machine, as they were inherited or as the process has set them.
    {CALL(getuid), harmless}, {CALL(geteuid), harmless}, {CALL(getresuid), harmless},
    {CALL(getgid), harmless}, {CALL(getegid), harmless}, {CALL(getresgid), harmless},
    {CALL(getgroups), harmless}, {CALL(capget), harmless}, {CALL(setuid), harmless},
    {CALL(setreuid), harmless}, {CALL(setresuid), harmless}, {CALL(setfsuid), harmless},
    {CALL(setgid), harmless}, {CALL(setregid), harmless}, {CALL(setresgid), harmless},
    {CALL(setfsgid), harmless}, {CALL(setgroups), harmless}, {CALL(prlimit64), harmless},
    {CALL(getrlimit), harmless}, {CALL(setrlimit), harmless}, {CALL(getcwd), working_directory},
    {CALL(umask), harmless}, {CALL(uname), host_name}, {CALL(sysinfo), harmless},
    {CALL(getcpu), harmless}, {CALL(getpriority), harmless}, {CALL(ioprio_get), harmless},
    {CALL(sched_getaffinity), harmless}, {CALL(sched_getattr), harmless},
    {CALL(sched_getparam), harmless}, {CALL(sched_getscheduler), harmless},
    {CALL(sched_get_priority_max), harmless}, {CALL(sched_get_priority_min), harmless},
    {CALL(sched_rr_get_interval), harmless},

    // Not followed: they reach other processes.
    {CALL(kill), outside}, {CALL(tkill), outside}, {CALL(tgkill), outside},
    {CALL(rt_sigqueueinfo), outside}, {CALL(rt_tgsigqueueinfo), outside},
    {CALL(pidfd_open), outside}, {CALL(pidfd_getfd), unknown}, {CALL(pidfd_send_signal), outside},
    {CALL(process_vm_readv), outside}, {CALL(process_vm_writev), outside},
    {440, "process_madvise", outside}, {448, "process_mrelease", outside}, {CALL(kcmp), outside},
    {CALL(get_robust_list), outside}, {CALL(migrate_pages), outside}, {CALL(move_pages), outside},
    {CALL(setpriority), outside}, {CALL(ioprio_set), outside}, {CALL(sched_setaffinity), outside},
    {CALL(sched_setattr), outside}, {CALL(sched_setparam), outside},
    {CALL(sched_setscheduler), outside}, {CALL(perf_event_open), outside}, {CALL(msgget), outside},
    {CALL(msgctl), outside}, {CALL(msgsnd), outside}, {CALL(msgrcv), outside},
    {CALL(semget), outside}, {CALL(semctl), outside}, {CALL(semop), outside},
    {CALL(semtimedop), outside}, {CALL(shmget), outside}, {CALL(shmctl), outside},
    {CALL(shmat), outside}, {CALL(shmdt), outside}, {CALL(mq_open), outside},
    {CALL(mq_unlink), outside}, {CALL(mq_timedsend), outside}, {CALL(mq_timedreceive), outside},
    {CALL(mq_notify), outside}, {CALL(mq_getsetattr), outside}, {CALL(add_key), outside},
    {CALL(request_key), outside}, {CALL(keyctl), outside},

    // Not followed: they use files or move bytes in ways that the other calls do not show.
    {CALL(io_uring_enter), unknown},
    {CALL(io_uring_register), unknown}, {CALL(io_setup), unknown}, {CALL(io_destroy), unknown},
    {CALL(io_submit), unknown}, {CALL(io_cancel), unknown}, {CALL(io_getevents), unknown},
    {CALL(io_pgetevents), unknown}, {CALL(tee), unknown}, {CALL(vmsplice), unknown},
    {CALL(name_to_handle_at), unknown}, {CALL(open_by_handle_at), unknown},
    {468, "file_getattr", unknown}, {469, "file_setattr", unknown}, {CALL(inotify_init1), outside},
    {CALL(inotify_add_watch), outside}, {CALL(inotify_rm_watch), outside},
    {CALL(fanotify_init), unknown}, {CALL(fanotify_mark), unknown}, {CALL(userfaultfd), unknown},
    {447, "memfd_secret", unknown}, {CALL(remap_file_pages), unknown},

    // Not followed: they change what paths or later calls mean.
    {CALL(chroot), unknown}, {CALL(pivot_root), unknown}, {CALL(mount), unknown},
    {CALL(umount2), unknown}, {CALL(open_tree), unknown}, {467, "open_tree_attr", unknown},
    {CALL(move_mount), unknown}, {442, "mount_setattr", unknown}, {CALL(fsopen), unknown},
    {CALL(fsconfig), unknown}, {CALL(fsmount), unknown}, {CALL(fspick), unknown},
    {CALL(unshare), unknown}, {CALL(setns), unknown}, {CALL(personality), unknown},
    {CALL(seccomp), unknown}, {CALL(capset), unknown}, {444, "landlock_create_ruleset", unknown},
    {445, "landlock_add_rule", unknown}, {446, "landlock_restrict_self", unknown},
    {460, "lsm_set_self_attr", unknown},

    // Not followed: their answers are in no record.
    {CALL(getitimer), outside}, {CALL(timer_gettime), outside}, {CALL(timer_getoverrun), outside},
    {CALL(timerfd_create), outside}, {CALL(timerfd_settime), outside},
    {CALL(timerfd_gettime), outside}, {CALL(mincore), outside}, {451, "cachestat", outside},
    {457, "statmount", outside}, {458, "listmount", outside}, {470, "listns", outside},
    {459, "lsm_get_self_attr", outside}, {461, "lsm_list_modules", outside},
    {CALL(syslog), outside}, {CALL(lookup_dcookie), outside},

    // Not followed: they administer the machine.
    {CALL(sync), outside}, {CALL(syncfs), outside}, {CALL(settimeofday), unknown},
    {CALL(clock_settime), unknown}, {CALL(clock_adjtime), unknown}, {CALL(adjtimex), unknown},
    {CALL(sethostname), unknown}, {CALL(setdomainname), unknown}, {CALL(acct), unknown},
    {CALL(quotactl), unknown}, {443, "quotactl_fd", unknown}, {CALL(swapon), unknown},
    {CALL(swapoff), unknown}, {CALL(reboot), unknown}, {CALL(kexec_load), unknown},
    {CALL(kexec_file_load), unknown}, {CALL(init_module), unknown}, {CALL(finit_module), unknown},
    {CALL(delete_module), unknown}, {CALL(bpf), unknown}, {CALL(vhangup), unknown},
    {CALL(nfsservctl), unknown},

#ifdef __x86_64__
    // The older forms of calls above.
    {CALL(open), open, kNone, 0}, {CALL(creat), open, kNone, 0},
    {CALL(stat), look, kNone, 0}, {CALL(access), look, kNone, 0},
    {CALL(lstat), look, kNone, 0, kOnLink}, {CALL(readlink), look, kNone, 0, kOnLink},
    {CALL(getdents), list, 0},
    {CALL(mkdir), create, kNone, 0, kOnLink}, {CALL(mknod), create, kNone, 0, kOnLink},
    {CALL(symlink), create, kNone, 1, kOnLink},
    {CALL(unlink), remove, kNone, 0, kOnLink}, {CALL(rmdir), remove, kNone, 0, kOnLink},
    {CALL(rename), rename, kNone, 0, kOnLink},
    {CALL(link), link, kNone, 0, kOnLink},
    {CALL(chmod), alter, kNone, 0}, {CALL(chown), alter, kNone, 0},
    {CALL(lchown), alter, kNone, 0, kOnLink},
    {CALL(utime), set_times, kNone, 0}, {CALL(utimes), set_times, kNone, 0},
    {CALL(futimesat), set_times, 0, 1},
    {CALL(dup2), duplicate, 0},
    {CALL(eventfd), make_channel}, {CALL(epoll_create), make_channel},
    {CALL(signalfd), make_channel},
    {CALL(pipe), make_pipe},
    {CALL(fork), spawn}, {CALL(vfork), spawn},
    {CALL(time), clock},
    {CALL(getpgrp), process_id}, {CALL(poll), harmless}, {CALL(select), harmless},
    {CALL(epoll_wait), harmless}, {CALL(alarm), harmless}, {CALL(pause), harmless},
    {CALL(inotify_init), outside}, {CALL(ustat), unknown}, {CALL(sysfs), unknown},
    {CALL(uselib), unknown},

    // The processor's own.
    {CALL(arch_prctl), harmless}, {CALL(get_thread_area), harmless},
    {CALL(set_thread_area), harmless}, {CALL(modify_ldt), harmless},
    {CALL(iopl), unknown}, {CALL(ioperm), unknown}, {336, "uprobe", unknown},
    {335, "uretprobe", unknown},

    // Numbers that the kernel only reserves.
    {CALL(_sysctl), unknown}, {CALL(create_module), unknown}, {CALL(get_kernel_syms), unknown},
    {CALL(query_module), unknown}, {CALL(getpmsg), unknown}, {CALL(putpmsg), unknown},
    {CALL(afs_syscall), unknown}, {CALL(tuxcall), unknown}, {CALL(security), unknown},
    {CALL(vserver), unknown}, {CALL(epoll_ctl_old), unknown}, {CALL(epoll_wait_old), unknown},
#endif
};
// clang-format on
#undef CALL
#else
constexpr std::span<const Row> kRows;
#endif

}  // namespace

std::span<const Row> all_rows() { return kRows; }

const Row* find_row(std::uint64_t number) {
  static constexpr auto kIndex = [] {
    std::array<const Row*, 512> index{};
    for (const Row& row : kRows) index.at(static_cast<std::size_t>(row.number)) = &row;
    return index;
  }();
  return number < kIndex.size() ? kIndex[number] : nullptr;
}

}  // namespace mk2ninja::calls

namespace mk2ninja::calls {

namespace {

using enum SystemCall::Kind;

// The common requests of ioctl, fcntl and prctl. One stands by its number if it came after Linux
// 5.8, or if its name needs a header of the kernel's that clashes with the C library's.
#define REQUEST(name) name, #name

// clang-format off
constexpr Request kIoctlRequests[] = {
    {REQUEST(TIOCGWINSZ), terminal_size},
    // What a descriptor is. That is part of a record's key.
    {REQUEST(TCGETS), harmless}, {0x802c542a, "TCGETS2", harmless}, {REQUEST(TCGETA), harmless},
    {REQUEST(TIOCGPGRP), harmless}, {REQUEST(TIOCGSID), harmless},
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

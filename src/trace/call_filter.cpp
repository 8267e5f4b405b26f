#include "call_filter.h"

#include <fcntl.h>
#include <linux/seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <bit>

#include "system_call_table.h"

namespace mk2ninja {

CallFilter::CallFilter() {
  load(offsetof(seccomp_data, arch));
  program_.push_back({BPF_JMP | BPF_JEQ | BPF_K, 1, 0, calls::kArchitecture});
  answer(SECCOMP_RET_TRACE);
  load(offsetof(seccomp_data, nr));
}

void CallFilter::load(std::size_t offset) {
  program_.push_back({BPF_LD | BPF_W | BPF_ABS, 0, 0, static_cast<std::uint32_t>(offset)});
}

void CallFilter::answer(std::uint32_t answer) {
  program_.push_back({BPF_RET | BPF_K, 0, 0, answer});
}

void CallFilter::answer_if(unsigned test, std::uint32_t value, std::uint32_t answer) {
  program_.push_back({static_cast<std::uint16_t>(BPF_JMP | test | BPF_K), 0, 1, value});
  this->answer(answer);
}

void CallFilter::allow_if(long call, int position, unsigned test,
                          const std::vector<std::uint32_t>& values) {
  const auto length = static_cast<std::uint8_t>(2 * values.size() + 2);
  program_.push_back({BPF_JMP | BPF_JEQ | BPF_K, 0, length, static_cast<std::uint32_t>(call)});
  load(offsetof(seccomp_data, args) + static_cast<std::size_t>(position) * sizeof(std::uint64_t));
  for (const std::uint32_t value : values) answer_if(test, value, SECCOMP_RET_ALLOW);
  answer(SECCOMP_RET_TRACE);
}

const CallFilter& CallFilter::for_files() {
  static const CallFilter for_files = [] {
    CallFilter filter;
    for (const calls::Row& row : calls::all_rows()) {
      if (row.path != calls::kNone || row.kind == SystemCall::Kind::list ||
          row.kind == SystemCall::Kind::enter) {
        filter.answer_if(BPF_JEQ, static_cast<std::uint32_t>(row.number), SECCOMP_RET_TRACE);
      }
    }
    filter.answer(SECCOMP_RET_ALLOW);
    return filter;
  }();
  return for_files;
}

// The kernel compiles the filter anew for each process, so it names only the calls that are common.
CallFilter CallFilter::make_shortcut(bool stops_at_links) {
  constexpr std::string_view kRoutineCalls =
      "close fstat lseek fadvise64 brk mmap munmap mremap mprotect madvise futex rt_sigaction "
      "rt_sigprocmask rt_sigreturn sigaltstack wait4 arch_prctl set_tid_address set_robust_list "
      "rseq prlimit64 sysinfo umask getuid geteuid getgid getegid getcwd getpid exit_group";
  CallFilter filter;
  filter.stops_at_links_ = stops_at_links;
  for (const long call : {SYS_read, SYS_pread64, SYS_write, SYS_pwrite64}) {
    filter.allow_if(call, 0, BPF_JGT, {kStandardError});
  }
  filter.allow_if(SYS_newfstatat, 3, BPF_JSET, {AT_EMPTY_PATH});
  filter.allow_if(SYS_fcntl, 1, BPF_JEQ, {F_GETFD, F_SETFD, F_GETFL});
  filter.allow_if(SYS_ioctl, 1, BPF_JEQ, {TCGETS});
  for (const calls::Row& row : calls::all_rows()) {
    if (is_word_of(row.name, kRoutineCalls) ||
        (!stops_at_links && row.name.starts_with("readlink"))) {
      filter.answer_if(BPF_JEQ, static_cast<std::uint32_t>(row.number), SECCOMP_RET_ALLOW);
    }
  }
  filter.answer(SECCOMP_RET_TRACE);
  return filter;
}

const CallFilter& CallFilter::for_shortcut(bool stops_at_links) {
  static const CallFilter plain = make_shortcut(false);
  static const CallFilter with_links = make_shortcut(true);
  return stops_at_links ? with_links : plain;
}

void CallFilter::install() const {
  const sock_fprog filter{static_cast<unsigned short>(program_.size()),
                          const_cast<sock_filter*>(program_.data())};
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW, &filter);
}

#ifdef __x86_64__

namespace {

/// Copies the filter to the unused part of the process's stack. Returns its address, or 0.
std::uint64_t put_below_stack(int pid, std::uint64_t stack, const CallFilter& filter) {
  constexpr std::uint64_t kRedZone = 128;
  const std::size_t size = filter.program().size() * sizeof(sock_filter);
  const std::uint64_t address = (stack - kRedZone - size - sizeof(sock_fprog)) & ~std::uint64_t{15};
  sock_fprog header{static_cast<unsigned short>(filter.program().size()),
                    std::bit_cast<sock_filter*>(address + sizeof(sock_fprog))};
  const iovec ours[] = {{&header, sizeof header},
                        {const_cast<sock_filter*>(filter.program().data()), size}};
  const iovec theirs{std::bit_cast<void*>(address), sizeof header + size};
  const ssize_t written = process_vm_writev(pid, ours, 2, &theirs, 1, 0);
  return written == static_cast<ssize_t>(theirs.iov_len) ? address : 0;
}

}  // namespace

bool FilterInjection::is_supported() { return true; }

FilterInjection::Progress FilterInjection::advance(int pid) {
  constexpr std::uint64_t kSizeOfCallInstruction = 2;
  const int stop = stops_++;
  if (stop == 2) return Progress::under_way;  // The start of `seccomp`.
  user_regs_struct now{};
  ptrace(PTRACE_GETREGS, pid, 0, &now);
  if (stop == 0) saved_ = now;
  user_regs_struct next = saved_;
  Progress progress = Progress::under_way;
  if (stop == 0) {
    next.orig_rax = SYS_prctl;
    next.rdi = PR_SET_NO_NEW_PRIVS;
    next.rsi = 1;
    next.rdx = next.r10 = next.r8 = 0;
  } else if (stop == 1) {
    next.rip -= kSizeOfCallInstruction;
    next.rax = SYS_seccomp;
    next.rdi = SECCOMP_SET_MODE_FILTER;
    next.rsi = SECCOMP_FILTER_FLAG_SPEC_ALLOW;
    next.rdx = put_below_stack(pid, saved_.rsp, *filter_);
  } else {
    next.rip -= kSizeOfCallInstruction;
    next.rax = saved_.orig_rax;
    progress = now.rax == 0 ? Progress::installed : Progress::refused;
  }
  ptrace(PTRACE_SETREGS, pid, 0, &next);
  return progress;
}

#else

bool FilterInjection::is_supported() { return false; }

FilterInjection::Progress FilterInjection::advance(int /*pid*/) { return Progress::refused; }

#endif

}  // namespace mk2ninja

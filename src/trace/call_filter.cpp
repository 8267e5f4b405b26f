#include "call_filter.h"

#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstddef>

#include "system_call_table.h"

namespace mk2ninja {

CallFilter::CallFilter() {
  const auto load = [this](std::uint32_t offset) {
    program_.push_back({BPF_LD | BPF_W | BPF_ABS, 0, 0, offset});
  };
  const auto stop_if = [this](bool is_equal, std::uint32_t value) {
    program_.push_back({BPF_JMP | BPF_JEQ | BPF_K, !is_equal, is_equal, value});
    program_.push_back({BPF_RET | BPF_K, 0, 0, SECCOMP_RET_TRACE});
  };
  load(offsetof(seccomp_data, arch));
  stop_if(false, calls::kArchitecture);
  load(offsetof(seccomp_data, nr));
  for (const calls::Row& row : calls::all_rows()) {
    if (row.path != calls::kNone || row.kind == SystemCall::Kind::list ||
        row.kind == SystemCall::Kind::enter) {
      stop_if(true, static_cast<std::uint32_t>(row.number));
    }
  }
  program_.push_back({BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW});
}

void CallFilter::install() {
  const sock_fprog filter{static_cast<unsigned short>(program_.size()), program_.data()};
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW, &filter);
}

}  // namespace mk2ninja

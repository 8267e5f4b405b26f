#pragma once

#include "mk2ninja/os/clock.h"
#include "mk2ninja/os/disk.h"
#include "mk2ninja/os/process_runner.h"

namespace mk2ninja {

/// The three parts of the machine that a test can replace. By default they are the real ones.
struct Host {
  Disk& disk = real_disk();
  ProcessRunner& processes = real_process_runner();
  const Clock& clock = real_clock();
};

}  // namespace mk2ninja

#pragma once

#include "mk2ninja/host/clock.h"
#include "mk2ninja/host/disk.h"
#include "mk2ninja/host/process_runner.h"

namespace mk2ninja {

/// The three parts of the machine that a test can replace. By default they are the real ones.
struct Host {
  Disk& disk = real_disk();
  ProcessRunner& processes = real_process_runner();
  const Clock& clock = real_clock();
};

}  // namespace mk2ninja

#pragma once

#include "mk2ninja/facts/observations.h"

namespace mk2ninja {

/// Carries out what a makefile asks of the world. Tests and fuzzers supply one that runs nothing.
class Effects {
 public:
  virtual ~Effects() = default;
  /// Fills in the effect's output and status.
  virtual void perform(Effect& effect) = 0;
};

/// Carries out a `write` or an `append`.
void write_file(Effect& effect);

}  // namespace mk2ninja

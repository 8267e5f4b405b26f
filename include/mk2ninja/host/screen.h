// How a sub-make learns that its output is meant for a person, and finds the terminal. Both are
// inherited descriptors: the names of the channels would make each job's environment another.
#pragma once

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// The child's output and errors go to `channel`, and the terminal is `terminal` unless that is -1.
void lead_to_screen(Launch& launch, int channel, int terminal);
/// Whether our two streams still go where the make above has led them. Our children do not inherit
/// the answer.
bool was_led_to_screen();
/// If so, the terminal, or -1.
int inherited_terminal();

/// Many jobs may use the terminal at once, but none while the status line is drawn. The locks
/// belong to the process, and where there can be none, both succeed.
void lock_terminal_for_job(int terminal);
bool try_lock_terminal_for_status(int terminal);
void unlock_terminal(int terminal);

}  // namespace mk2ninja

// How a sub-make learns that its output is meant for a person, and finds the terminal. Both are
// inherited descriptors: the names of the channels would make each job's environment another.
#pragma once

#include "mk2ninja/host/process.h"

namespace mk2ninja {

/// Tells which file is open under `descriptor`, but does not keep it open, as a daemon that
/// inherits it would. Not open if there is no /proc.
Descriptor refer_to(int descriptor);

/// Both are such references, or not open.
void lead_to_screen(Launch& launch, const Descriptor& channel, const Descriptor& terminal);
/// Whether our two streams still go to that channel.
bool was_led_to_screen();
/// If so, the terminal. Not open if there is none.
Descriptor open_inherited_terminal();

/// Many jobs may use the terminal at once, but none while the status line is drawn. The locks
/// belong to the process, and where there can be none, both succeed.
void lock_terminal_for_job(int terminal);
bool try_lock_terminal_for_status(int terminal);
void unlock_terminal(int terminal);

}  // namespace mk2ninja

// How a sub-make learns that its output is meant for a person, and finds the terminal. It inherits
// a descriptor for each. A variable would not do, since it would give each job another environment.
#pragma once

#include "mk2ninja/os/process.h"

namespace mk2ninja {

/// A reference tells which file is open under `descriptor` without holding it open, so a daemon
/// that inherits one does no harm. The result is not open if there is no /proc.
Descriptor refer_to(int descriptor);

/// Hands a child references to its output channel and to the terminal. Either may be not open.
void lead_to_screen(Launch& launch, const Descriptor& channel, const Descriptor& terminal);
/// Whether our two streams still go to the channel that the make above has handed us.
bool was_led_to_screen();
/// The terminal that the make above has handed us. It is not open if there is none.
Descriptor open_inherited_terminal();

/// Many jobs may use the terminal at once, but none while the status line is drawn. The locks
/// belong to the process, and where the system has no locks, both kinds are granted.
void lock_terminal_for_job(int terminal);
bool try_lock_terminal_for_status(int terminal);
void unlock_terminal(int terminal);

}  // namespace mk2ninja

// Asking about open descriptors, and arranging our own.
#pragma once

#include <cstdint>

namespace mk2ninja {

inline constexpr int kStandardInput = 0;
inline constexpr int kStandardOutput = 1;
inline constexpr int kStandardError = 2;

/// Whether both descriptors are open and lead to the same file, pipe or terminal.
bool lead_to_same_file(int first, int second);
/// The size of the file that is open under `descriptor`, or 0 if none is.
std::uint64_t size_of_open_file(int descriptor);

/// Makes `descriptor` our standard output and error.
void redirect_output(int descriptor);
/// Has each write to the standard output and error go to the end of the file, as make does. Jobs
/// that share one position would write over each other's lines.
void append_to_standard_streams();
void redirect_input(int descriptor);
void keep_from_children(int descriptor);

}  // namespace mk2ninja

// Every fuzz target runs in an empty temporary directory, on a stack as deep as the program's.
#pragma once

#include <cstdint>
#include <string_view>

namespace mk2ninja::test {

/// Calls `target` with the input. Meanwhile nothing outside the current directory can be opened,
/// so no input can read a device or list the disk.
int run_confined(void (*target)(std::string_view), const std::uint8_t* data, std::size_t size);

/// Ends the process, so that libFuzzer keeps the input, unless `condition` holds.
void require(bool condition, const char* what);

}  // namespace mk2ninja::test

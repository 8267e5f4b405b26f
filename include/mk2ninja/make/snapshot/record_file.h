// All that it takes to write or read a snapshot: the container, the encoding of its records, and
// the `program_identity` that it is written for.
#pragma once

#include "mk2ninja/base/record_file.h"
#include "mk2ninja/facts/codec.h"
#include "mk2ninja/os/system.h"

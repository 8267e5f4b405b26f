// All that it takes to write or read a snapshot: the container, the encoding of its records, and
// the `program_identity` that it is written for.
#pragma once

#include "mk2ninja/base/record_file.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/state/codec.h"

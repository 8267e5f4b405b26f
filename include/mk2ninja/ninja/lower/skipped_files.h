// Finds the secondary files that make would not remake, although they are missing.
//
//     prog: a.o ; cc a.o -o prog
//     a.o: a.c ; cc -c a.c          While prog exists and a.o does not, a.o is skipped.
//     .SECONDARY: a.o
#pragma once

#include "mk2ninja/ninja/lower/survey.h"
#include "mk2ninja/ninja/secondary_files.h"

namespace mk2ninja {

/// Looks at the disk.
SecondaryFiles find_skipped_files(const Survey& survey);

}  // namespace mk2ninja

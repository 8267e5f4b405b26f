#ifndef COUNT_H
#define COUNT_H

#include <stdio.h>

struct counts {
  long lines;
  long words;
  long bytes;
};

/* Reads the stream to its end. */
struct counts count(FILE* stream);

#endif

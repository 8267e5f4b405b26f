#include "count.h"

#include <ctype.h>

struct counts count(FILE* stream) {
  struct counts total = {0, 0, 0};
  int previous = ' ';
  for (int byte; (byte = getc(stream)) != EOF; previous = byte) {
    total.lines += byte == '\n';
    total.words += isspace(previous) && !isspace(byte);
    total.bytes += 1;
  }
  return total;
}

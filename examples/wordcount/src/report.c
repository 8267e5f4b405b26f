#include "report.h"

void report(struct counts total) {
  printf("%ld lines, %ld words, %ld bytes\n", total.lines, total.words, total.bytes);
}

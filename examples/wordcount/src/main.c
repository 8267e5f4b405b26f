#include "count.h"
#include "report.h"

int main(void) {
  report(count(stdin));
  return ferror(stdin) ? 1 : 0;
}

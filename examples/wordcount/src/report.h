#ifndef REPORT_H
#define REPORT_H

#include "count.h"

/* Prints one line to standard output. */
void report(struct counts total);

#endif

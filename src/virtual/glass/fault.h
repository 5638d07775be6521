/* Counts a violation, and keeps the words of the first. */
#ifndef PANELD_VIRTUAL_GLASS_FAULT_H
#define PANELD_VIRTUAL_GLASS_FAULT_H

#include "virtual/glass/state.h"

void glass_violation(struct glass *glass, enum glass_fault kind, const char *format, ...)
    PRINTF_LIKE(3);

#endif

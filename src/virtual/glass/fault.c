#include "virtual/glass/fault.h"

#include <stdarg.h>
#include <stdio.h>

void glass_violation(struct glass *glass, enum glass_fault kind, const char *format, ...)
{
    struct glass_report *report = &glass->report;
    report->by_kind[kind]++;
    if (report->violations++)
        return;
    char what[sizeof report->first_violation];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    snprintf(report->first_violation, sizeof report->first_violation, "%s (at %.3f ms)", what,
             (double)glass->now_tick * 1e3 / PANEL_TICK_HZ);
}

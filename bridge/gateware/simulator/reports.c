#include "reports.h"

bool reports_take(struct reports *reports, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        reports->bytes[reports->held++] = bytes[i];
        if (reports->held < WIRE_REPORT_BYTES)
            continue;
        reports->held = 0;
        reports->count++;
        if (!wire_get_status(reports->bytes + WIRE_STATUS_BYTES, &reports->latest) ||
            !wire_get_extras(reports->bytes, &reports->latest.extras))
            return false;
    }
    return true;
}

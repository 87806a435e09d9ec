#include "nodes/base/reason.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void fl_reason_add(fl_reason *reason, const char *format, ...)
{
    size_t used = strlen(reason->text);
    if (used)
        used += (size_t)snprintf(reason->text + used, sizeof reason->text - used, "; ");
    if (used >= sizeof reason->text)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason->text + used, sizeof reason->text - used, format, arguments);
    va_end(arguments);
}

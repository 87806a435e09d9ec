#include "nodes/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool fl_fail(fl_error *error, fl_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
    return false;
}

bool fl_fail_at(fl_error *error, const char *format, ...)
{
    const fl_error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    const fl_error place = *error;
    return fl_fail(error, cause.status, "%s%s", place.message, cause.message);
}

#include "nodes/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void fl_out_of_memory(void)
{
    fputs("fadelink: out of memory\n", stderr);
    _Exit(FL_RUN_BROKE);
}

static void *or_exit(void *memory)
{
    if (!memory)
        fl_out_of_memory();
    return memory;
}

void *fl_alloc(size_t count, size_t size)
{
    return or_exit(calloc(count ? count : 1, size));
}

void *fl_resize(void *array, size_t count, size_t size)
{
    return or_exit(reallocarray(array, count ? count : 1, size));
}

void *fl_grow(void *array, size_t count, size_t size)
{
    return count & (count - 1) ? array : fl_resize(array, 2 * count, size);
}

char *fl_copy_string(const char *text)
{
    return or_exit(strdup(text));
}

char *fl_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = fl_alloc(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

/* Allocation that cannot fail: out of memory, the process says so and exits as a broken run.
 * Sizes that come from users are checked against limits before they get here. Release with free. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#include "nodes/base/error.h"

#define FL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* A zeroed array. */
void *fl_alloc(size_t count, size_t size) __attribute__((returns_nonnull));

/* The same array at a new length; added elements are not zeroed. */
void *fl_resize(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for one more in an array that has only ever grown this way, from NULL. It doubles
 * when the count is a power of two, so the count alone tells the capacity. */
void *fl_grow(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

char *fl_copy_string(const char *text) __attribute__((returns_nonnull));

/* A new string, as printf would print it. */
char *fl_format(const char *format, ...) FL_PRINTF(1, 2) __attribute__((returns_nonnull));

/* For when a library's own allocation fails. */
_Noreturn void fl_out_of_memory(void);

#include "tools/scenario/warnings.h"

#include <stdio.h>
#include <string.h>
#include <xxhash.h>

void fl_warn(fl_warnings *warnings, const char *message)
{
    if (warnings->count == FL_MAX_WARNINGS)
        return;
    const uint64_t hash = XXH64(message, strlen(message), 0);
    for (size_t i = 0; i < warnings->count; i++)
        if (warnings->hashes[i] == hash)
            return;
    warnings->hashes[warnings->count++] = hash;
    fprintf(stderr, "fadelink: warning: %s\n", message);
    if (warnings->count == FL_MAX_WARNINGS)
        fputs("fadelink: warning: any further warnings are left out\n", stderr);
}

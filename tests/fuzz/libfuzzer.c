/* libFuzzer's way in, for tools/fuzz. FADELINK_FUZZ_TARGET names the target. */
#include <string.h>

#include "nodes/base/memory.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static fuzz_target *target;
    if (!target) {
        const char *name = getenv("FADELINK_FUZZ_TARGET");
        target = fuzz_start(name ? name : "FADELINK_FUZZ_TARGET");
    }
    target((fuzz_input){bytes, size});
    return 0;
}

/* The linker puts this in the place of fl_path_beside, so that a made-up scenario can name nothing
 * outside the scratch folder. */
char *path_within_scratch(const char *scenario, const char *name) __asm__("__wrap_fl_path_beside");

char *path_within_scratch(const char *scenario, const char *name)
{
    (void)scenario;
    char *here = realpath(".", NULL);
    const bool within = strcmp(name, here) == 0 || (!strchr(name, '/') && strcmp(name, "..") != 0);
    free(here);
    return fl_copy_string(within ? name : "missing");
}

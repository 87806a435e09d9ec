/* Runs every input in a folder through a target, with no need of libFuzzer. */
#include <stdio.h>

#include "nodes/base/memory.h"
#include "tests/fuzz/fuzz.h"
#include "tools/score/out/files.h"

/* The buffer has the input's exact size, so that a sanitiser sees a read past its end. */
static void replay(fuzz_target *target, const char *path)
{
    FILE *file = fopen(path, "rb");
    REQUIRE(file && fseek(file, 0, SEEK_END) == 0);
    const size_t size = (size_t)ftell(file);
    uint8_t *bytes = fl_alloc(size, 1);
    rewind(file);
    REQUIRE(fread(bytes, 1, size, file) == size);
    fclose(file);
    target((fuzz_input){bytes, size});
    free(bytes);
}

int main(int argc, char **argv)
{
    char *folder = argc == 3 ? realpath(argv[2], NULL) : NULL;
    if (!folder) {
        fputs("Usage: replay TARGET FOLDER\n", stderr);
        return FL_BAD_INPUT;
    }
    fuzz_target *target = fuzz_start(argv[1]);
    char **names = fl_list_folder(folder);
    REQUIRE(names[0] != NULL);
    for (char **name = names; *name; name++) {
        char *path = fl_format("%s/%s", folder, *name);
        puts(path);
        fflush(stdout);
        replay(target, path);
        free(path);
    }
    fl_free_list(names);
    free(folder);
    return FL_DONE;
}

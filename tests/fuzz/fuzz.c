#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/score/out/files.h"

#define ROW(name) {#name, fuzz_##name},

static const struct {
    const char *name;
    fuzz_target *run;
} targets[] = {FUZZ_TARGETS(ROW)};

static char *scratch;

static void remove_scratch(void)
{
    char **names = fl_list_folder(scratch);
    for (char **name = names; *name; name++) {
        char *path = fl_format("%s/%s", scratch, *name);
        unlink(path);
        free(path);
    }
    fl_free_list(names);
    rmdir(scratch);
}

fuzz_target *fuzz_start(const char *name)
{
    size_t i = 0;
    while (i < FL_COUNT(targets) && strcmp(name, targets[i].name) != 0)
        i++;
    fuzz_require(i < FL_COUNT(targets), "there is no such target", name, 0);

    char *pattern =
        fl_format("%s/fadelink-fuzz-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    REQUIRE(mkdtemp(pattern) && chdir(pattern) == 0);
    free(pattern);
    scratch = realpath(".", NULL);
    REQUIRE(scratch && atexit(remove_scratch) == 0);
    return targets[i].run;
}

/* It writes to stdout because libFuzzer is told to close stderr, where the warnings go. */
void fuzz_require(bool holds, const char *what, const char *file, int line)
{
    if (holds)
        return;
    printf("%s:%d: failed: %s\n", file, line, what);
    fflush(stdout);
    abort();
}

void fuzz_require_refusal(const fl_error *error, fl_status status)
{
    REQUIRE_DONE(error->status == status, error);
    REQUIRE(error->message[0] != '\0');
}

fuzz_input fuzz_take_until(fuzz_input *input, char separator)
{
    const uint8_t *end = memchr(input->bytes, separator, input->size);
    const fuzz_input taken = {input->bytes, end ? (size_t)(end - input->bytes) : input->size};
    const size_t used = taken.size + (end != NULL);
    *input = (fuzz_input){input->bytes + used, input->size - used};
    return taken;
}

char *fuzz_string(fuzz_input input)
{
    return memcpy(fl_alloc(input.size + 1, 1), input.bytes, input.size);
}

void fuzz_write(const char *name, fuzz_input content)
{
    unlink(name);
    FILE *file = fopen(name, "wb");
    REQUIRE(file && fwrite(content.bytes, 1, content.size, file) == content.size);
    REQUIRE(fclose(file) == 0);
}

void fuzz_write_text(const char *name, const char *text)
{
    fuzz_write(name, (fuzz_input){(const uint8_t *)text, strlen(text)});
}

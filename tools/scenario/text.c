#include "tools/scenario/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"

/* There is always room for a NUL after the last byte. */
typedef struct {
    char *bytes;
    size_t size;
} buffer;

/* A pipe has no size to ask for, so the buffer grows as it fills. */
static bool read_stream(FILE *file, size_t max_bytes, buffer *out, fl_error *error)
{
    struct stat status;
    bool too_large = fstat(fileno(file), &status) == 0 && (uint64_t)status.st_size > max_bytes;
    for (size_t room = 1 << 16; !too_large && !feof(file); room *= 2) {
        room = room > max_bytes ? max_bytes + 1 : room;
        out->bytes = fl_resize(out->bytes, room + 1, 1);
        out->size += fread(out->bytes + out->size, 1, room - out->size, file);
        if (ferror(file))
            return fl_fail(error, FL_BAD_INPUT, "%s", strerror(errno));
        too_large = out->size > max_bytes;
    }
    if (too_large)
        return fl_fail(error, FL_BAD_INPUT, "it is larger than the limit of %zu MiB",
                       max_bytes >> 20);
    out->bytes = fl_resize(out->bytes, out->size + 1, 1);
    return true;
}

static bool begins_with(const buffer *text, const char *mark, size_t size)
{
    return text->size >= size && memcmp(text->bytes, mark, size) == 0;
}

/* The encoding, if its units are wider than a byte. Without a byte-order mark UTF-16 still shows,
 * because these files begin with a character whose high byte is zero. */
static const char *wide_encoding(const buffer *text)
{
    if (begins_with(text, "\xff\xfe\0\0", 4) || begins_with(text, "\0\0\xfe\xff", 4))
        return "UTF-32";
    if (begins_with(text, "\xff\xfe", 2) || begins_with(text, "\xfe\xff", 2))
        return "UTF-16";
    if (text->size < 2 || !text->bytes[0] == !text->bytes[1])
        return NULL;
    return text->bytes[0] ? "UTF-16LE" : "UTF-16BE";
}

/* Replaces the text by its UTF-8 form, or leaves it alone if it is not in this encoding. */
static bool convert(buffer *text, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    buffer out = {0};
    char *from = text->bytes;
    size_t left = text->size;
    bool valid = true;
    while (valid && left) {
        size_t room = left / 2 + 16;
        out.bytes = fl_resize(out.bytes, out.size + room + 1, 1);
        char *to = out.bytes + out.size;
        valid = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == E2BIG;
        out.size = (size_t)(to - out.bytes);
    }
    iconv_close(converter);
    free(valid ? text->bytes : out.bytes);
    if (valid)
        *text = out;
    return valid;
}

/* Whether each byte above 127 belongs to a sequence of the right length. Windows-1252 all but
 * never does, as it would need an accented letter with a symbol straight after it. */
static bool looks_like_utf8(const buffer *text)
{
    int owed = 0;
    for (size_t i = 0; i < text->size; i++) {
        const unsigned char byte = (unsigned char)text->bytes[i];
        if ((owed > 0) != ((byte & 0xc0) == 0x80) || byte > 0xf4)
            return false;
        owed = owed ? owed - 1 : (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
    }
    return owed == 0;
}

static bool decode(buffer *text, fl_error *error)
{
    if (begins_with(text, "PK\3\4", 4) || begins_with(text, "\xd0\xcf\x11\xe0", 4))
        return fl_fail(error, FL_BAD_INPUT, "it is a workbook or an archive; save it as CSV text");
    const char *wide = wide_encoding(text);
    if (wide && !convert(text, wide))
        return fl_fail(error, FL_BAD_INPUT, "it begins as %s but is damaged, or is not text", wide);
    if (memchr(text->bytes, 0, text->size))
        return fl_fail(error, FL_BAD_INPUT, "it holds NUL bytes, so it is not a text file");
    if (!looks_like_utf8(text) && !convert(text, "WINDOWS-1252"))
        return fl_fail(error, FL_BAD_INPUT,
                       "it is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
    return true;
}

/* Unifies line ends, and drops byte-order marks, which joined files also have further in, and the
 * Ctrl-Z with which DOS tools end a file. */
static void tidy(buffer *text)
{
    text->size -= text->size && text->bytes[text->size - 1] == '\x1a';
    text->bytes[text->size] = '\0';
    char *to = text->bytes;
    for (const char *from = text->bytes; *from; from++) {
        if (*from == '\xef' && strncmp(from, "\ufeff", 3) == 0)
            from += 2;
        else if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    *to = '\0';
}

char *fl_text_read(const char *path, size_t max_bytes, fl_error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        fl_fail(error, FL_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    buffer text = {fl_alloc(1, 1), 0};
    const bool done = read_stream(file, max_bytes, &text, error) && decode(&text, error);
    fclose(file);
    if (!done) {
        free(text.bytes);
        fl_fail_at(error, "cannot read %s: ", path);
        return NULL;
    }
    tidy(&text);
    return text.bytes;
}

size_t fl_text_line(const char *text, const char *place)
{
    size_t line = 1;
    for (; text < place; text++)
        line += *text == '\n';
    return line;
}

char *fl_path_beside(const char *scenario_path, const char *name)
{
    const char *slash = strrchr(scenario_path, '/');
    const int folder = slash && name[0] != '/' ? (int)(slash + 1 - scenario_path) : 0;
    const size_t size = (size_t)folder + strlen(name) + 1;
    char *path = fl_alloc(size, 1);
    snprintf(path, size, "%.*s%s", folder, scenario_path, name);
    return path;
}

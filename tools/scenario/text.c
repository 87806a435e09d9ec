#include "tools/scenario/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "nodes/base/memory.h"
#include "tools/score/value.h"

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

/* Replaces the text by its UTF-8 form, or fails if it is not in this encoding. It gives the old
 * text up a step at a time, so that the two are never both whole, and stops once past the limit. */
static bool convert(buffer *text, const char *encoding, size_t max_bytes)
{
    const size_t step_bytes = 16 << 20;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    buffer out = {fl_alloc(1, 1), 0};
    bool valid = true;
    while (valid && text->size && out.size <= max_bytes) {
        size_t room = text->size < step_bytes ? text->size + 16 : step_bytes;
        out.bytes = fl_resize(out.bytes, out.size + room + 1, 1);
        char *from = text->bytes, *to = out.bytes + out.size;
        valid = iconv(converter, &from, &text->size, &to, &room) != (size_t)-1 || errno == E2BIG;
        out.size = (size_t)(to - out.bytes);
        text->bytes = fl_resize(memmove(text->bytes, from, text->size), text->size, 1);
    }
    iconv_close(converter);
    free(text->bytes);
    *text = out;
    return valid;
}

/* The bytes above 127, read as UTF-8. */
typedef struct {
    size_t characters, strays;
    const char *first_stray;
} census;

/* Steps over most of a run of ASCII, a word at a time. */
static const char *skip_ascii(const char *text, const char *end)
{
    for (uint64_t word; end - text > (ptrdiff_t)sizeof word; text += sizeof word) {
        memcpy(&word, text, sizeof word);
        if (word & 0x8080808080808080)
            break;
    }
    return text;
}

static census take_census(const buffer *text)
{
    census found = {0};
    for (const char *next = text->bytes, *end = next + text->size; next < end;) {
        next = skip_ascii(next, end);
        const size_t length = fl_character_bytes((const unsigned char *)next);
        found.characters += length > 1;
        if (!length && !found.strays++)
            found.first_stray = next;
        next += length ? length : 1;
    }
    return found;
}

/* Windows-1252 all but never forms a character of UTF-8, as that takes an accented letter with a
 * symbol straight after it. So a file with as many characters as strays is damaged UTF-8, and
 * converting it would garble the rest. */
static bool decode_narrow(buffer *text, size_t max_bytes, bool *guessed, fl_error *error)
{
    text->bytes[text->size] = '\0';
    const census found = take_census(text);
    if (!found.strays)
        return true;
    if (found.characters >= found.strays || begins_with(text, "\ufeff", 3))
        return fl_fail(
            error, FL_BAD_INPUT,
            "its encoding is UTF-8, but line %zu has the stray byte 0x%02X; retype that character",
            fl_text_line(text->bytes, found.first_stray), (unsigned char)*found.first_stray);
    *guessed = convert(text, "WINDOWS-1252", max_bytes);
    if (*guessed)
        return true;
    text->bytes[text->size] = '\0';
    return fl_fail(
        error, FL_BAD_INPUT,
        "line %zu shows that its encoding is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
        fl_text_line(text->bytes, text->bytes + text->size));
}

static bool decode(buffer *text, size_t max_bytes, bool *guessed, fl_error *error)
{
    if (begins_with(text, "PK\3\4", 4) || begins_with(text, "\xd0\xcf\x11\xe0", 4))
        return fl_fail(error, FL_BAD_INPUT, "it is a workbook or an archive; save it as CSV text");
    const char *wide = wide_encoding(text);
    if (wide && !convert(text, wide, max_bytes))
        return fl_fail(error, FL_BAD_INPUT, "it begins as %s but is damaged, or is not text", wide);
    if (memchr(text->bytes, 0, text->size))
        return fl_fail(error, FL_BAD_INPUT, "it holds NUL bytes, so it is not a text file");
    if (!wide && !decode_narrow(text, max_bytes, guessed, error))
        return false;
    return text->size <= max_bytes ||
           fl_fail(error, FL_BAD_INPUT, "as UTF-8 it is larger than the limit of %zu MiB",
                   max_bytes >> 20);
}

/* Unifies line ends, and drops byte-order marks, which joined files also have further in, and the
 * Ctrl-Z with which DOS tools end a file. */
static void tidy(buffer *text)
{
    text->size -= text->size && text->bytes[text->size - 1] == '\x1a';
    text->bytes[text->size] = '\0';
    char *to = text->bytes;
    for (const char *from = text->bytes; *from; from++) {
        const size_t plain = strcspn(from, "\r\xef");
        to = (char *)memmove(to, from, plain) + plain;
        from += plain;
        if (!*from)
            break;
        if (strncmp(from, "\ufeff", 3) == 0)
            from += 2;
        else if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    *to = '\0';
}

char *fl_text_read(const char *path, size_t max_bytes, bool *guessed, fl_error *error)
{
    *guessed = false;
    FILE *file = fopen(path, "rb");
    if (!file) {
        fl_fail(error, FL_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    buffer text = {fl_alloc(1, 1), 0};
    const bool done =
        read_stream(file, max_bytes, &text, error) && decode(&text, max_bytes, guessed, error);
    fclose(file);
    if (!done) {
        free(text.bytes);
        fl_fail_at(error, "cannot read %s: ", path);
        return NULL;
    }
    tidy(&text);
    return text.bytes;
}

void fl_text_admit_guess(const char *path, fl_error *error)
{
    const size_t length = strlen(error->message);
    if (take_census(&(buffer){error->message, length}).characters)
        snprintf(error->message + length, sizeof error->message - length,
                 " (the encoding of %s is not UTF-8, so it was read as Windows-1252)", path);
}

size_t fl_text_line(const char *text, const char *place)
{
    size_t line = 1;
    for (; text < place; text++)
        line += *text == '\n' || (*text == '\r' && text[1] != '\n');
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

#include "tools/radio/sigmf/outline.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    /* Of one annotation, and of all else together. Jansson's tree can be eighty times its text. */
    MAX_HELD_BYTES = 4 << 20,
    /* So much of a value that cannot fit is still parsed, in case a typing slip left it open. */
    GLANCE_BYTES = 64 << 10,
};

typedef struct {
    const char *text, *next, *end;
    size_t allowance_bytes;
    fl_annotation_visitor *visit;
    void *context;
    json_t *root;
} cursor;

static bool fail_here(const cursor *at, const char *cause, fl_error *error)
{
    size_t line = 1;
    for (const char *c = at->text; c < at->next; c++)
        line += *c == '\n';
    return fl_fail(error, FL_BAD_INPUT, "line %zu: %s", line, cause);
}

/* Takes the mark if it is next, after any white space. */
static bool take(cursor *at, char mark)
{
    while (at->next < at->end && *at->next && strchr(" \t\r\n", *at->next))
        at->next++;
    const bool there = at->next < at->end && *at->next == mark;
    at->next += there;
    return there;
}

/* Whether an array or object starts here and is still open after so many bytes. Finding that out
 * takes none of the time and memory that its tree would. */
static bool stays_open(const char *text, size_t size)
{
    size_t depth = 0;
    bool quoted = false;
    for (size_t i = 0; i < size; i++) {
        const char c = text[i];
        if (quoted) {
            i += c == '\\';
            quoted = c != '"';
        } else if (c == '[' || c == '{') {
            depth++;
        } else if (depth ? (c == ']' || c == '}') && --depth == 0 : c > ' ') {
            return false;
        } else {
            quoted = c == '"';
        }
    }
    return true;
}

static json_t *take_value(cursor *at, size_t *allowance_bytes, fl_error *error)
{
    const size_t left = (size_t)(at->end - at->next);
    size_t size = left < *allowance_bytes ? left : *allowance_bytes;
    if (size < left && size > GLANCE_BYTES && stays_open(at->next, size))
        size = GLANCE_BYTES;
    json_error_t fault;
    json_t *value = json_loadb(at->next, size, JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &fault);
    const size_t used = fault.position > 0 ? (size_t)fault.position : 0;
    at->next += used;
    *allowance_bytes -= used;
    const char *cause = fault.text[0] ? fault.text : "out of memory";
    if (size < left && used == size)
        cause = "past the limit of 4 MiB, for one annotation or for all but the annotations";
    if (!value)
        fail_here(at, cause, error);
    return value;
}

static bool take_annotation(cursor *at, fl_error *error)
{
    json_t *annotation = take_value(at, &(size_t){MAX_HELD_BYTES}, error);
    const bool going = annotation && (!at->visit || !json_is_object(annotation) ||
                                      at->visit(at->context, annotation, error));
    json_decref(annotation);
    return going;
}

/* Takes the items of an array or object that has been opened, and its closing mark. */
static bool take_items(cursor *at, bool (*take_item)(cursor *, fl_error *), char closing,
                       fl_error *error)
{
    if (take(at, closing))
        return true;
    do {
        if (!take_item(at, error))
            return false;
    } while (take(at, ','));
    return take(at, closing) ||
           fail_here(at, at->next == at->end ? "the JSON is cut short" : "',' expected", error);
}

static bool take_value_of(cursor *at, const char *key, fl_error *error)
{
    if (!key || !take(at, ':'))
        return fail_here(at, "a quoted name and ':' expected", error);
    if (strcmp(key, "annotations") == 0 && take(at, '['))
        return take_items(at, take_annotation, ']', error);
    json_t *value = take_value(at, &at->allowance_bytes, error);
    json_object_set_new(at->root, key, value);
    return value != NULL;
}

static bool take_member(cursor *at, fl_error *error)
{
    json_t *key = take_value(at, &at->allowance_bytes, error);
    const bool taken = key && take_value_of(at, json_string_value(key), error);
    json_decref(key);
    return taken;
}

static bool take_document(cursor *at, fl_error *error)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    if (at->end - at->next >= 3 && memcmp(at->next, byte_order_mark, 3) == 0)
        at->next += 3;
    if (!take(at, '{'))
        return fail_here(at, "SigMF metadata is a JSON object in UTF-8, and this is not", error);
    if (!take_items(at, take_member, '}', error))
        return false;
    return (!take(at, '}') && at->next == at->end) ||
           fail_here(at, "there is more after the end of the JSON", error);
}

json_t *fl_outline_parse(const char *text, size_t size, fl_annotation_visitor *visit, void *context,
                         fl_error *error)
{
    cursor at = {text, text, text + size, MAX_HELD_BYTES, visit, context, json_object()};
    if (take_document(&at, error))
        return at.root;
    json_decref(at.root);
    return NULL;
}

/* Returns MAP_FAILED, with errno set, if it cannot. */
static void *map_file(const char *path, size_t *size)
{
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    if (file < 0)
        return MAP_FAILED;
    *size = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    void *text = *size ? mmap(NULL, *size, PROT_READ, MAP_PRIVATE, file, 0) : "";
    const int reason = errno;
    close(file);
    errno = reason;
    return text;
}

json_t *fl_outline_load(const char *path, fl_annotation_visitor *visit, void *context,
                        fl_error *error)
{
    size_t size = 0;
    void *text = map_file(path, &size);
    if (text == MAP_FAILED) {
        fl_fail(error, FL_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    json_t *root = fl_outline_parse(text, size, visit, context, error);
    if (!root && error->status == FL_BAD_INPUT)
        fl_fail_at(error, "%s: ", path);
    if (size)
        munmap(text, size);
    return root;
}

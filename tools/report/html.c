#include "tools/report/html.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nodes/base/memory.h"
#include "tools/score/out/files.h"
#include "tools/score/out/folder.h"
#include "tools/score/text_buffer.h"

extern fl_page_file fl_page_head_html, fl_page_style_css, fl_page_common_js;

struct fl_html {
    const fl_html_parts *parts;
    fl_text_buffer page;
};

static void put_text(FILE *stream, const char *text)
{
    for (; *text; text++)
        if (strchr("<>&", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc(*text, stream);
}

static void put_elements(FILE *stream, const char *tag, const unsigned char *common,
                         const unsigned char *const *files)
{
    for (const unsigned char *file = common; file; file = *files++)
        fprintf(stream, "<%s>\n%s</%s>\n", tag, (const char *)file, tag);
}

fl_html *fl_html_create(const fl_html_parts *parts, const char *title)
{
    fl_html *html = fl_alloc(1, sizeof *html);
    html->parts = parts;
    FILE *stream = fl_text_buffer_open(&html->page);
    fprintf(stream, "<!doctype html>\n<html lang=\"en-GB\">\n%s %s\">\n%s<title>", FL_PAGE_MARK,
            FL_VERSION, (const char *)fl_page_head_html);
    put_text(stream, title);
    fputs("</title>\n", stream);
    put_elements(stream, "style", fl_page_style_css, parts->styles);
    fputs((const char *)parts->body, stream);
    return html;
}

void fl_html_destroy(fl_html *html)
{
    free(fl_text_buffer_close(&html->page));
    free(html);
}

/* Only "<" can end a script element or open a comment in it, and JSON has it only in strings. */
static int put_json(const char *text, size_t length, void *stream)
{
    for (const char *bracket; (bracket = memchr(text, '<', length)); text = bracket + 1) {
        const size_t before = (size_t)(bracket - text);
        fwrite(text, 1, before, stream);
        fputs("\\u003c", stream);
        length -= before + 1;
    }
    fwrite(text, 1, length, stream);
    return 0;
}

void fl_html_add_data(fl_html *html, const json_t *data)
{
    fputs("<script type=\"application/json\">", html->page.stream);
    json_dump_callback(data, put_json, html->page.stream, JSON_COMPACT | JSON_REAL_PRECISION(15));
    fputs("</script>\n", html->page.stream);
}

static bool is_foreign(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0 && !fl_file_is_marked(AT_FDCWD, path, FL_PAGE_MARK);
}

bool fl_html_save(fl_html *html, const char *path, fl_error *error)
{
    put_elements(html->page.stream, "script", fl_page_common_js, html->parts->scripts);
    fputs("</html>\n", html->page.stream);
    const char *text = fl_text_buffer_so_far(&html->page);
    if (strcmp(path, "-") == 0) {
        fputs(text, stdout);
        return true;
    }
    if (is_foreign(path))
        return fl_fail(error, FL_BAD_INPUT,
                       "the page would replace %s, which fadelink did not write; move that file, "
                       "or name another with --out",
                       path);
    char *temporary = fl_format("%s.%ld.new", path, (long)getpid());
    const int cause = fl_replace_file(AT_FDCWD, path, temporary, text);
    free(temporary);
    const bool misplaced = cause == ENOENT || cause == ENOTDIR || cause == EACCES || cause == EROFS;
    return !cause ||
           fl_fail(error, misplaced ? FL_BAD_INPUT : FL_RUN_BROKE, "cannot write %s: %s%s", path,
                   strerror(cause), misplaced ? "; name another place with --out" : "");
}

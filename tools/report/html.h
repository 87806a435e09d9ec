/* A page that is one file and needs no network: its parts are embedded at build time, and its data
 * is JSON that the page's script reads. No text from a user ever becomes markup. */
#pragma once

#include <jansson.h>

#include "nodes/base/error.h"

/* A file that meson.build embeds. The file page/style.css is fl_page_style_css. */
typedef const unsigned char fl_page_file[];

/* Every page has page/style.css and page/common.js before its own. Both lists end with NULL. */
typedef struct {
    const unsigned char *body;
    const unsigned char *const *styles, *const *scripts;
} fl_html_parts;

typedef struct fl_html fl_html;

/* The parts must outlive the page. */
fl_html *fl_html_create(const fl_html_parts *parts, const char *title);
void fl_html_destroy(fl_html *html);

/* Adds an item to the script's list `pageData`. */
void fl_html_add_data(fl_html *html, const json_t *data);

/* Ends the page and writes it, to stdout for "-". An earlier page at the path stays until this one
 * is whole; any other file there is refused as bad input. */
bool fl_html_save(fl_html *html, const char *path, fl_error *error);

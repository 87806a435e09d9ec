/* A link's state in print, for people and as JSON. */
#pragma once

#include <stdio.h>

#include "control/client.h"

/* A few lines of all that there is to say. */
void fl_status_print(const fl_state *state, FILE *stream);

/* Each of these is one line of JSON. */
void fl_status_print_json(const fl_state *state, const fl_spell *lately, FILE *stream);
void fl_action_print_json(const fl_note *done, FILE *stream);
void fl_links_print_json(const fl_address *links, size_t count, FILE *stream);

/* Prints a line of text or JSON at each interval of wall time, and one when the link ends. */
bool fl_status_follow(fl_client *client, double interval_s, bool json, fl_error *error);

/* Another program's radio on ZeroMQ: gr:ENDPOINT for GNU Radio's stock blocks, and srsran:ENDPOINT.
 * In both, whoever sends samples binds and whoever takes them connects. */
#pragma once

#include "nodes/wire/transport/endpoint.h"
#include "tools/radio/stream.h"

typedef enum {
    FL_PUSH_PULL,
    FL_PUB_SUB,
    FL_REQ_REP,
} fl_pattern;

typedef enum {
    FL_TAGS_AS_THEY_COME,
    FL_TAGS_ON,
    FL_TAGS_OFF,
} fl_tag_choice;

typedef struct {
    bool srsran;
    fl_endpoint endpoint;
    fl_pattern pattern;
    fl_tag_choice tags;
    char key[256]; /* of PUB and SUB; empty for none */
} fl_radio;

bool fl_names_radio(const char *text);

/* Reads such as "gr:tcp://127.0.0.1:5555,pub,key=iq". */
bool fl_radio_parse(fl_radio *radio, const char *text, fl_endpoint_use use, fl_error *error);

/* It never ends: a peer that has gone may come back. */
fl_source *fl_radio_source_open(fl_edge *edge, const char *text, fl_error *error);

/* Writing waits for a peer, and for a slow one. */
fl_sink *fl_radio_sink_open(fl_edge *edge, const char *text, bool insecure, fl_error *error);

/* One entry of the timeline, such as {at: 2s, loss: 12dB, over: 1s}, as events. */
#pragma once

#include "tools/scenario/rows.h"

typedef struct {
    fl_event event;
    const fl_yaml *place;
    size_t order; /* in the file */
} fl_placed_event;

/* Events in the making. It owns their traces, and starts zeroed. */
typedef struct {
    fl_placed_event *events;
    size_t count, trace_rows;
} fl_event_draft;

/* Checks the limits on all the entries' traces together, before time is spent on reading any. */
bool fl_entries_check_traces(const fl_loader *loader, const fl_yaml *list, fl_error *error);

/* Appends an event for each setting in the entry. */
bool fl_entry_read(const fl_loader *loader, const fl_yaml *entry, fl_event_draft *draft,
                   fl_error *error);

/* Writes an event of the timeline as the inside of an entry. */
void fl_entry_write(const fl_scenario *scenario, size_t index, FILE *file);

/* Frees what a drafted event owns: its trace or its text. */
void fl_event_release(fl_event *event);

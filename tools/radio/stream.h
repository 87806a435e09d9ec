/* Sources and sinks of samples outside fadelink: pipes, files, recordings and other radios. Reading
 * and writing wait for as long as they must, and attend to signals and viewers meanwhile. */
#pragma once

#include <stdatomic.h>

#include "nodes/base/maths/cf32.h"
#include "nodes/wire/transport/loop.h"
#include "tools/radio/sigmf/metadata.h"

enum {
    FL_CHUNK_SAMPLES = 1 << 15,
};

/* A GNU Radio stream tag. Its key, value and origin stay as they were serialised. */
typedef struct {
    uint64_t sample; /* counted from the stream's first */
    const uint8_t *bytes;
    size_t size;
} fl_tag;

typedef struct {
    uint64_t first_sample;
    fl_cf32 *samples;
    size_t count;
    bool tagged;        /* it came with a header for tags, even if that held none */
    const fl_tag *tags; /* in order of sample */
    size_t tag_count;
} fl_chunk;

/* Takes so many samples, with their tags, off the front of a chunk. */
fl_chunk fl_chunk_take(fl_chunk *chunk, size_t count);

/* What the streams of a process share. It must outlive the loop. */
typedef struct {
    fl_loop *loop; /* NULL leaves signals alone, and allows no sockets */
    bool (*attend)(void *context, fl_error *error); /* after each wait, unless it is NULL */
    void *context;
    bool busy; /* attending left work undone, so the next wait must not sleep */
    uint64_t attended_ns;
    atomic_size_t unsent_bytes; /* that ZeroMQ's thread still holds */
} fl_edge;

/* These three fail on a signal, or if attending does. The first may return before its deadline. */
bool fl_edge_wait(fl_edge *edge, uint64_t deadline_ns, fl_error *error);
bool fl_edge_wait_for_file(fl_edge *edge, int file, short poll_events, fl_error *error);
bool fl_edge_keep_up(fl_edge *edge, fl_error *error);

/* Each kind of source or sink begins its own struct with one of these, and fills it in. */
typedef struct fl_source fl_source;
struct fl_source {
    bool (*read)(fl_source *source, size_t most, fl_chunk *chunk, fl_error *error);
    /* Moves to a sample before any has been read, if it can. May be NULL. */
    bool (*seek)(fl_source *source, uint64_t sample);
    void (*close)(fl_source *source);
    fl_edge *edge;
    int file;            /* -1 for a socket */
    fl_sigmf *recording; /* NULL for any other source */
    uint64_t position;   /* of the next sample */
    bool at_bad_sample;
};

typedef struct fl_sink fl_sink;
struct fl_sink {
    bool (*write)(fl_sink *sink, const fl_chunk *chunk, fl_error *error);
    bool (*close)(fl_sink *sink, fl_error *error);
    fl_edge *edge;
};

/* Gives what has arrived, from one sample to the most, which is up to FL_CHUNK_SAMPLES; or none, at
 * the end. The caller may change them, and they last until the next call. It fails as bad input
 * at NaN or infinity, or at an end inside a sample, once all before the fault have been given. */
bool fl_source_read(fl_source *source, size_t most, fl_chunk *chunk, fl_error *error);

/* Passes over the samples before this one. Fails if the source ends first. */
bool fl_source_start_at(fl_source *source, uint64_t sample, fl_error *error);

/* Fails if writing to the path would destroy what the source reads. */
bool fl_source_check_distinct(const fl_source *source, const char *path, fl_error *error);

/* Takes NULL too. */
void fl_source_close(fl_source *source);

bool fl_sink_write(fl_sink *sink, const fl_chunk *chunk, fl_error *error);

/* Delivers what is still held, and frees the sink even on failure. Takes NULL too. */
bool fl_sink_close(fl_sink *sink, fl_error *error);

/* The digest: one hash of every frame's record, the same on every machine. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tools/score/frame.h"

/* Goes up only when a release changes a run's bits on purpose. */
enum {
    FL_SIGNAL_MODEL = 1,
};

typedef struct {
    unsigned model;
    uint64_t hash;
} fl_digest;

/* Covers the frame's numbers, but not its reasons, whose wording may change freely. */
uint64_t fl_digest_frame(const fl_scored_frame *frame);

/* The hash of a run of frames, from the hash of all but the last. No frames hash to 0. */
uint64_t fl_digest_chain(uint64_t hash, const fl_scored_frame *frame);

/* Such as "1-9f3c0a51d27be486". */
fl_phrase fl_digest_phrase(uint64_t hash);

/* A digest of another model may have any text after its dash. */
bool fl_digest_parse(const char *text, fl_digest *digest);

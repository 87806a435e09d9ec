/* The receiver alone, on samples that may begin and end anywhere in a frame. */
#pragma once

#include "proto/messages.h"
#include "tools/radio/stream.h"

/* Takes a frame that lay wholly in the samples, whether or not it passed its CRC. */
typedef bool fl_frame_taker(void *context, uint64_t first_sample, const fl_rx_record *record,
                            fl_error *error);

/* Decodes up to so many samples. What came before a fault in them is still decoded. */
bool fl_play_back(const fl_scenario *scenario, fl_source *source, uint64_t most_samples,
                  fl_frame_taker *take, void *context, fl_error *error);

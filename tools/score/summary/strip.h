/* A small chart of a run: the channel, the power, the SNR, the mode and the losses over time. */
#pragma once

#include "tools/score/frame.h"
#include "tools/score/summary/page.h"

typedef struct fl_strip fl_strip;

fl_strip *fl_strip_create(double frame_s);
void fl_strip_destroy(fl_strip *strip);

void fl_strip_add(fl_strip *strip, const fl_scored_frame *frame);
void fl_strip_print(const fl_strip *strip, const fl_page *page);

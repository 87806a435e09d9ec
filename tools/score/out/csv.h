/* frames.csv and events.csv, streamed. Rows reach a file whole, so it can be read whenever the
 * writing stops. */
#pragma once

#include "tools/score/events.h"

/* How each file begins, whatever columns are added later. */
#define FL_FRAMES_CSV_OPENING "frame,time_s,mode,power_db,snr_db,metric_sum,"
#define FL_EVENTS_CSV_OPENING "time_s,frame,source,event,detail,reason"

typedef struct fl_csv fl_csv;

/* Each takes over an open, empty file and adds its header. */
fl_csv *fl_csv_of_frames(int file);
fl_csv *fl_csv_of_events(int file);
void fl_csv_destroy(fl_csv *csv);

void fl_csv_add_frame(fl_csv *csv, const fl_scored_frame *frame);
void fl_csv_add_happening(fl_csv *csv, const fl_happening *happening);

void fl_csv_flush(fl_csv *csv);

/* The errno of the first write that failed, after which rows are dropped; 0 if none has. */
int fl_csv_failure(const fl_csv *csv);

#include "tools/score/out/output.h"

#include <time.h>

#include "nodes/base/memory.h"

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool fl_output_start(fl_output *output, const fl_summary *summary, fl_error *error)
{
    /* The old summary goes first, so that it never vouches for the new rows. */
    fl_folder_remove(output->folder, "summary.json");
    fl_folder_remove(output->folder, "report.html");
    const int frames = fl_folder_create(output->folder, "frames.csv", error);
    if (frames < 0)
        return false;
    output->frames = fl_csv_of_frames(frames);
    const int events = fl_folder_create(output->folder, "events.csv", error);
    if (events < 0)
        return false;
    output->events = fl_csv_of_events(events);
    return fl_output_save(output, summary, error);
}

fl_output *fl_output_create(const char *path, fl_error *error)
{
    fl_output *output = fl_alloc(1, sizeof *output);
    output->constellations = fl_constellations_create();
    output->folder = fl_folder_open(path, error);
    if (output->folder)
        return output;
    fl_output_destroy(output);
    return NULL;
}

void fl_output_destroy(fl_output *output)
{
    if (!output)
        return;
    fl_csv_destroy(output->frames);
    fl_csv_destroy(output->events);
    fl_sampler_destroy(output->constellations);
    fl_folder_close(output->folder);
    free(output);
}

void fl_output_add_frame(fl_output *output, const fl_scored_frame *frame)
{
    fl_csv_add_frame(output->frames, frame);
    fl_constellations_add(output->constellations, frame);
}

/* Frees the text. */
static bool replace(fl_output *output, const char *name, char *text, fl_error *error)
{
    const bool saved = fl_folder_replace(output->folder, name, text, error);
    free(text);
    return saved;
}

static bool check_rows(const fl_output *output, fl_error *error)
{
    const int frames = fl_csv_failure(output->frames), events = fl_csv_failure(output->events);
    if (frames)
        return fl_folder_fail(output->folder, "frames.csv", frames, error);
    return !events || fl_folder_fail(output->folder, "events.csv", events, error);
}

bool fl_output_save(fl_output *output, const fl_summary *summary, fl_error *error)
{
    output->saved_at_s = now_s();
    fl_csv_flush(output->frames);
    fl_csv_flush(output->events);
    return check_rows(output, error) &&
           replace(output, "constellations.csv", fl_constellations_csv(output->constellations),
                   error) &&
           replace(output, "summary.json", fl_summary_json(summary), error);
}

bool fl_output_keep_up(fl_output *output, const fl_summary *summary, fl_error *error)
{
    if (now_s() - output->saved_at_s >= 1)
        return fl_output_save(output, summary, error);
    return check_rows(output, error);
}

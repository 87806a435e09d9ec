#include "tools/report/lists.h"

#include "nodes/base/memory.h"
#include "tools/report/names.h"
#include "tools/score/out/constellations.h"
#include "tools/score/out/sampler.h"

#define PHASE_JUMP "phase jumps"

/* With every text at its longest, this many events take 1.1 MB; usually they take 0.3. */
enum {
    MAX_EVENTS = 2000,
    MAX_TEXTS = 3,
};

/* Both files are read with their columns in this order. */
enum {
    FRAME,
    TIME,
    KIND,
    TEXT,
    DETAIL = TEXT + 1,
};

typedef struct {
    unsigned kind;
    double frame, time_s;
    fl_phrase texts[MAX_TEXTS];
} item;

typedef struct {
    fl_frame_range shown;
    size_t text_count;
    json_t *kinds;
    fl_sampler *sampler;
} list;

static bool take_item(list *all, const fl_results_row *row, const char *kind_name, fl_error *error)
{
    double frame, time_s;
    unsigned kind;
    if (!fl_results_number(row, FRAME, true, &frame, error) ||
        !fl_results_number(row, TIME, true, &time_s, error))
        return false;
    if (frame < all->shown.first || frame >= all->shown.end)
        return true;
    if (!fl_number_name(all->kinds, kind_name, &kind, error))
        return false;
    item *kept = fl_sampler_offer(all->sampler, kind);
    if (kept)
        *kept = (item){.kind = kind, .frame = frame, .time_s = time_s};
    for (size_t i = 0; kept && i < all->text_count; i++)
        kept->texts[i] = fl_plain_phrase(fl_results_text(row, TEXT + i));
    return true;
}

static bool take_event(void *context, const fl_results_row *row, fl_error *error)
{
    const char *kind = fl_results_text(row, KIND);
    const bool jump = strcmp(kind, "scripted") == 0 &&
                      strncmp(fl_results_text(row, DETAIL), PHASE_JUMP, strlen(PHASE_JUMP)) == 0;
    return take_item(context, row, jump ? "phase_jump" : kind, error);
}

static bool take_constellation(void *context, const fl_results_row *row, fl_error *error)
{
    const char *symbols = fl_results_text(row, TEXT + 1);
    const size_t digits = strspn(symbols, "0123456789abcdef");
    if (symbols[digits] || digits % 4)
        return fl_fail(error, FL_BAD_INPUT, "the symbols are not pairs of bytes in hexadecimal");
    return take_item(context, row, fl_results_text(row, KIND), error);
}

static json_t *list_json(const list *all)
{
    json_t *totals = json_array(), *rows = json_array();
    for (unsigned kind = 0; kind < json_array_size(all->kinds); kind++)
        json_array_append_new(totals,
                              json_integer((json_int_t)fl_sampler_offered(all->sampler, kind)));
    for (size_t i = 0; i < fl_sampler_count(all->sampler); i++) {
        const item *kept = fl_sampler_item(all->sampler, i);
        json_t *row = json_pack("[i, f, f]", (int)kept->kind, kept->frame, kept->time_s);
        for (size_t text = 0; text < all->text_count; text++)
            json_array_append_new(row, json_string(kept->texts[text].text));
        json_array_append_new(rows, row);
    }
    return json_pack("{s:O, s:o, s:o}", "kinds", all->kinds, "totals", totals, "rows", rows);
}

static json_t *read_list(const fl_stored_run *run, const fl_row_reader *reader, size_t capacity,
                         fl_error *error)
{
    list all = {run->shown, 0, json_array(), fl_sampler_create(capacity, sizeof(item))};
    while (reader->columns[TEXT + all.text_count])
        all.text_count++;
    json_t *json = fl_read_rows(run, reader, &all, error) ? list_json(&all) : NULL;
    fl_sampler_destroy(all.sampler);
    json_decref(all.kinds);
    return json;
}

json_t *fl_event_list_read(const fl_stored_run *run, fl_error *error)
{
    static const char *const columns[] = {"frame",  "time_s", "event", "source",
                                          "detail", "reason", NULL};
    return read_list(run, &(fl_row_reader){"events.csv", columns, take_event}, MAX_EVENTS, error);
}

json_t *fl_constellation_list_read(const fl_stored_run *run, fl_error *error)
{
    static const char *const columns[] = {"frame", "time_s", "mode", "delivered", "symbols", NULL};
    return read_list(run, &(fl_row_reader){"constellations.csv", columns, take_constellation},
                     FL_MAX_CONSTELLATIONS, error);
}

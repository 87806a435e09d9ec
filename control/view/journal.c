#include "control/view/journal.h"

#include <limits.h>
#include <string.h>

#include "control/view/box.h"
#include "control/words.h"
#include "nodes/base/memory.h"

enum {
    TEXT_COLUMN = 17 /* after the time and the label */
};

static const struct {
    const char *event, *label;
    fl_tint tint;
} kinds[] = {
    {"scripted", "timeline", FL_TINT_WARN},   {"burst_end", "timeline", FL_TINT_WARN},
    {"mode", "mode", FL_TINT_TRUTH},          {"power", "power", FL_TINT_POWER + 2},
    {"lock", "lock", FL_TINT_GOOD},           {"lock_lost", "no lock", FL_TINT_BAD},
    {"lock_changed", "lock", FL_TINT_GOOD},   {"search", "search", FL_TINT_BAD},
    {"message", "message", FL_TINT_ESTIMATE},
};

/* A decision names both the mode and the power. The charts show those, so on a short line only the
 * one that it is about stays, to leave room for the reason. */
static fl_words detail_of(const fl_note *note, int width)
{
    static const char joint[] = ", power ";
    const bool crowded = (int)(strlen(note->detail) + strlen(note->reason)) + 2 > width;
    const char *cut = crowded ? strstr(note->detail, joint) : NULL;
    if (cut && strcmp(note->event, "power") == 0)
        return fl_words_of("%s", cut + strlen(joint));
    if (cut && strcmp(note->event, "mode") == 0)
        return fl_words_of("%.*s", (int)(cut - note->detail), note->detail);
    return fl_words_of("%s", note->detail);
}

/* How much of the text goes on a line of this width, if it is broken between words. */
static int first_line_bytes(const char *text, int width)
{
    if ((int)strlen(text) <= width)
        return (int)strlen(text);
    while (width > 0 && text[width] != ' ')
        width--;
    return width;
}

static bool needs_two_rows(const fl_note *note, int width)
{
    const int room = width - TEXT_COLUMN;
    return (int)(strlen(detail_of(note, room).text) + strlen(note->reason)) + 2 > room;
}

static void draw_note(fl_screen *screen, fl_area area, const fl_note *note)
{
    fl_area line = fl_row_of(area, 0), below = fl_row_of(area, 1);
    size_t kind = 0;
    while (kind < FL_COUNT(kinds) && strcmp(kinds[kind].event, note->event) != 0)
        kind++;
    const bool known = kind < FL_COUNT(kinds);
    fl_write(screen, &line, FL_TINT_DIM, "%7.3f ", note->time_s);
    fl_write(screen, &line, known ? kinds[kind].tint : FL_TINT_TEXT, "%-9s",
             known ? kinds[kind].label : note->event);
    /* A lock's reason begins with its detail. */
    if (strncmp(note->reason, note->detail, strlen(note->detail)) != 0)
        fl_write(screen, &line, FL_TINT_TEXT, "%s%s", detail_of(note, line.width).text,
                 *note->reason ? ": " : "");
    const int first = first_line_bytes(note->reason, area.height > 1 ? line.width : INT_MAX);
    fl_write(screen, &line, FL_TINT_DIM, "%.*s", first, note->reason);
    fl_write(screen, &below, FL_TINT_DIM, "%*s%s", TEXT_COLUMN - (first > 0), "",
             note->reason + first);
}

/* Each note gets a row, and the transmitter's latest decision a second if its reason needs it. */
static void draw_notes(fl_screen *screen, fl_area area, const fl_state *state)
{
    const size_t rows = (size_t)area.height, count = state->n_notes;
    const fl_note *wrapped = NULL;
    for (size_t i = count >= rows ? count - rows + 1 : 0; i < count; i++)
        if (strcmp(state->notes[i]->source, "transmitter") == 0)
            wrapped = needs_two_rows(state->notes[i], area.width) ? state->notes[i] : NULL;
    const size_t room = rows - (wrapped != NULL);
    for (size_t i = count > room ? count - room : 0; i < count; i++) {
        area.height = state->notes[i] == wrapped ? 2 : 1;
        draw_note(screen, area, state->notes[i]);
        area.y += area.height;
    }
}

static void draw_message(fl_screen *screen, fl_area title, const fl_note *message)
{
    const fl_words label = message ? fl_words_of(" side channel at %.3f s: ", message->time_s)
                                   : (fl_words){" side channel: no message yet"};
    const char *text = message ? message->detail : "";
    const int spare = title.width - (int)(strlen(label.text) + strlen(text)) - 1;
    const int gap = spare > 1 ? spare : 1;
    title.x += gap;
    title.width -= gap;
    fl_write(screen, &title, FL_TINT_DIM, "%s", label.text);
    fl_write(screen, &title, FL_TINT_ESTIMATE, "%s ", text);
}

void fl_journal_draw(fl_screen *screen, fl_area area, const fl_state *state, const char *refusal)
{
    fl_stack stack = fl_stack_on(screen, area);
    const fl_box box =
        fl_stack_take(&stack, stack.room.height - 1, state->channel_alone ? "events" : "decisions");
    if (state->has_side_channel)
        draw_message(screen, box.title, state->last_message);
    draw_notes(screen, box.inside, state);

    fl_area rule = stack.room;
    if (*refusal) {
        fl_write(screen, &rule, FL_TINT_BAD, " %s ", refusal);
    } else if (state->last_action) {
        fl_write(screen, &rule, FL_TINT_DIM, " by hand at %.3f s: ", state->last_action->time_s);
        fl_write(screen, &rule, FL_TINT_KEY, "%s ", state->last_action->detail);
    }
}

#include "tools/score/summary/story.h"

#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/mode.h"

enum {
    LINES = 28,        /* on the screen, where a long one wraps and counts as more */
    TEXT_COLUMNS = 80, /* about what is left beside the time and the topic */
};

typedef enum {
    SCRIPT,
    MODE,
    POWER,
    LOSS,
    LOCK,
    MESSAGE,
    TOPICS,
} topic;

/* When there are too many lines, the topic that most exceeds its share gives one up. */
static const struct {
    const char *label;
    double share;
    fl_ink ink;
} topics[TOPICS] = {
    [SCRIPT] = {"script", 6, FL_INK_YELLOW}, [MODE] = {"mode", 8, FL_INK_MAGENTA},
    [POWER] = {"power", 2, FL_INK_CYAN},     [LOSS] = {"lost", 4, FL_INK_RED},
    [LOCK] = {"lock", 2, FL_INK_GREEN},      [MESSAGE] = {"heard", 2, FL_INK_GREEN},
};

typedef struct {
    double time_s;
    topic topic;
    double weight; /* within a topic, the lightest line goes first; of equals, the latest */
    fl_phrase text;
} line;

typedef struct {
    uint64_t count;
    double start_s, end_s, from_db, to_db, low_db, high_db;
    fl_phrase reason; /* the first step's */
} power_steps;

struct fl_story {
    fl_timing timing;
    line lines[LINES + 1]; /* in time order */
    size_t count;
    uint64_t left_out;

    /* The two lines that are still growing. */
    power_steps steps;
    struct {
        uint64_t first, frames;
        bool explained;
        fl_phrase cause;
    } outage;

    double power_db, previous_power_db; /* of the latest frame */
};

fl_story *fl_story_create(const fl_timing *timing)
{
    fl_story *story = fl_alloc(1, sizeof *story);
    story->timing = *timing;
    return story;
}

void fl_story_destroy(fl_story *story)
{
    free(story);
}

static void drop_a_line(fl_story *story)
{
    double load[TOPICS] = {0};
    for (size_t i = 0; i < story->count; i++)
        load[story->lines[i].topic] += 1 / topics[story->lines[i].topic].share;
    line *victim = story->lines, *end = story->lines + story->count;
    for (line *other = victim; other < end; other++)
        if (other->topic == victim->topic ? other->weight <= victim->weight
                                          : load[other->topic] > load[victim->topic])
            victim = other;
    memmove(victim, victim + 1, (size_t)(end - victim - 1) * sizeof *victim);
    story->count--;
    story->left_out++;
}

static size_t height(const fl_story *story)
{
    size_t total = 0;
    for (size_t i = 0; i < story->count; i++)
        total += 1 + strlen(story->lines[i].text.text) / TEXT_COLUMNS;
    return total;
}

static void tell(fl_story *story, line news, const char *reason)
{
    if (*reason)
        fl_phrase_add(&news.text, ": %s", reason);
    size_t at = story->count++;
    for (; at > 0 && story->lines[at - 1].time_s > news.time_s; at--)
        story->lines[at] = story->lines[at - 1];
    story->lines[at] = news;
    while (height(story) > LINES)
        drop_a_line(story);
}

static fl_phrase db_phrase(double db)
{
    return fl_phrase_of("%.1f dB", rint(db * 10) / 10 + 0.0);
}

static void end_steps(fl_story *story)
{
    const power_steps *steps = &story->steps;
    if (!steps->count)
        return;
    line news = {
        steps->start_s, POWER, steps->high_db - steps->low_db,
        fl_phrase_of("%s -> %s", db_phrase(steps->from_db).text, db_phrase(steps->to_db).text)};
    if (steps->count > 1)
        fl_phrase_add(&news.text, " in %s over %s",
                      fl_count_phrase((double)steps->count, "step").text,
                      fl_value_phrase(FL_VALUE_SECONDS, steps->end_s - steps->start_s).text);
    if (news.weight > fabs(steps->to_db - steps->from_db) + 1)
        fl_phrase_add(&news.text, ", between %s and %s", db_phrase(steps->low_db).text,
                      db_phrase(steps->high_db).text);
    tell(story, news, steps->count == 1 ? steps->reason.text : "");
    story->steps.count = 0;
}

static void add_step(fl_story *story, const fl_happening *step)
{
    power_steps *steps = &story->steps;
    if (story->power_db == story->previous_power_db)
        return;
    if (steps->count++ == 0) {
        steps->start_s = step->time_s;
        steps->from_db = steps->low_db = steps->high_db = story->previous_power_db;
        steps->reason = step->reason;
    }
    steps->end_s = step->time_s;
    steps->to_db = story->power_db;
    steps->low_db = fmin(steps->low_db, steps->to_db);
    steps->high_db = fmax(steps->high_db, steps->to_db);
}

static void end_outage(fl_story *story)
{
    const uint64_t frames = story->outage.frames;
    if (!frames)
        return;
    line news = {fl_frame_arrival_s(&story->timing, story->outage.first), LOSS,
                 (double)frames + 0.5 * story->outage.explained,
                 fl_count_phrase((double)frames, "frame")};
    if (frames > 1)
        fl_phrase_add(
            &news.text, " (%s)",
            fl_value_phrase(FL_VALUE_SECONDS, fl_frame_time_s(&story->timing, frames)).text);
    tell(story, news, story->outage.cause.text);
    story->outage.frames = 0;
}

static fl_phrase symptom(const fl_scored_frame *frame)
{
    fl_phrase phrase = fl_phrase_of("%s in %s",
                                    frame->crc_ok   ? "wrong content passed the CRC"
                                    : frame->locked ? "the CRC failed"
                                                    : "no lock",
                                    fl_mode_name(frame->mode));
    if (!isnan(frame->snr_db))
        fl_phrase_add(&phrase, " at %.1f dB SNR", frame->snr_db);
    return phrase;
}

/* An outage is put down to its first loss of lock or, failing that, to its first frame's symptom.
 */
static void add_loss(fl_story *story, const fl_scored_frame *frame)
{
    if (story->outage.frames++ == 0) {
        story->outage.first = frame->index;
        story->outage.explained = false;
        story->outage.cause = symptom(frame);
    }
    if (!story->outage.explained && !frame->locked && *frame->rx_reason) {
        story->outage.explained = true;
        story->outage.cause = fl_phrase_of("%s", frame->rx_reason);
    }
}

void fl_story_add_frame(fl_story *story, const fl_scored_frame *frame)
{
    story->power_db = frame->power_db;
    story->previous_power_db = frame->previous.power_db;
    if (frame->delivered)
        end_outage(story);
    else
        add_loss(story, frame);

    /* A receiver that follows a change of mode says nothing that the transmitter has not. */
    const bool follows =
        frame->previous.locked && frame->decoded_mode != frame->previous.decoded_mode;
    if (frame->locked && *frame->rx_reason && !follows) {
        const double time_s = fl_frame_arrival_s(&story->timing, frame->index);
        /* A phase jump that the lock survived leaves no other trace. */
        tell(story,
             (line){time_s, LOCK, frame->previous.locked, fl_phrase_of("%s", frame->rx_reason)},
             "");
    }
}

/* What happens once outweighs the repeats of a burst. */
static double script_weight(const fl_story *story, const fl_happening *happening)
{
    return happening->time_s == (double)happening->script->at_sample / story->timing.symbol_rate_bd;
}

void fl_story_add_happening(fl_story *story, const fl_happening *happening)
{
    if (happening->kind == FL_HAPPENED_POWER) {
        add_step(story, happening);
    } else if (happening->kind == FL_HAPPENED_MODE) {
        end_steps(story);
        tell(story, (line){happening->time_s, MODE, 0, happening->detail}, happening->reason.text);
    } else if (happening->kind == FL_HAPPENED_MESSAGE) {
        tell(story, (line){happening->time_s, MESSAGE, 0, happening->detail}, "");
    } else if (happening->kind == FL_HAPPENED_SCRIPT) {
        end_steps(story);
        const double weight = script_weight(story, happening);
        tell(story, (line){happening->time_s, SCRIPT, weight, happening->detail}, "");
    }
}

void fl_story_finish(fl_story *story)
{
    end_steps(story);
    end_outage(story);
}

void fl_story_print(const fl_story *story, const fl_page *page, const char *folder)
{
    const double last_s = story->count ? story->lines[story->count - 1].time_s : 0;
    const int width = (int)strlen(fl_phrase_of("%.3f s", last_s).text) + 2;
    for (const line *told = story->lines; told < story->lines + story->count; told++) {
        fl_page_print(page, FL_INK_FAINT, "%*.3f s  ", width - 2, told->time_s);
        fl_page_print(page, topics[told->topic].ink, "%-8s", topics[told->topic].label);
        fl_page_wrap(page, width + 10, told->text.text);
    }
    if (story->left_out)
        fl_page_print(page, FL_INK_FAINT, "  %s left out; %s events.csv has every event\n",
                      fl_count_phrase((double)story->left_out, "line").text,
                      folder ? "the folder's" : "with --out DIR,");
}

#include "nodes/base/time/timeline.h"

#include <assert.h>
#include <math.h>

#include "nodes/base/memory.h"
#include "nodes/base/time/schedule.h"

/* There is a track for each setting, and after them one for each fading model's weight. */
enum {
    RAYLEIGH_WEIGHT = FL_SETTINGS,
    RICIAN_WEIGHT,
    TRACKS,
};

/* One occurrence of an event, as it plays. */
typedef struct {
    const fl_event *event; /* NULL for a constant */
    uint64_t start;
    double from;        /* the value in force at the start */
    size_t rows_passed; /* of a trace */
} layer;

typedef struct {
    unsigned number;
    fl_schedule schedule;
    uint64_t last_occurrence;
    layer *layers; /* the lasting one, then the running bursts from oldest to latest */
    size_t depth, capacity;
} track;

struct fl_timeline {
    track tracks[TRACKS];
    fl_schedule occurrences;
};

/* An event's value as this track counts it. */
static double track_value(const track *self, double value)
{
    if (self->number == RAYLEIGH_WEIGHT)
        return value == FL_FADING(RAYLEIGH);
    if (self->number == RICIAN_WEIGHT)
        return value == FL_FADING(RICIAN);
    return value;
}

static fl_segment trace_segment(const track *self, layer *playing, uint64_t sample)
{
    const Fadelink__Trace *trace = playing->event->trace;
    const uint64_t *offsets = trace->offset_samples;
    size_t row = playing->rows_passed;
    while (row < trace->n_values && offsets[row] <= sample - playing->start)
        row++;
    playing->rows_passed = row;
    return (fl_segment){
        .start = playing->start + (row ? offsets[row - 1] : 0),
        .end = row < trace->n_values ? fl_sample_after(playing->start, offsets[row]) : UINT64_MAX,
        .value = row ? track_value(self, trace->values[row - 1]) : playing->from,
    };
}

/* Nothing lies between two names, or between a number and `off` or `auto`: such ramps are steps. */
static bool can_ramp(const track *self, double from, double to)
{
    return self->number != FL_SETTING(MODE) && self->number != FL_SETTING(FADING_MODEL) &&
           self->number != FL_SETTING(SPECTRUM) && isfinite(from) && isfinite(to);
}

/* The layer's own segment, as if no other event were to come. */
static fl_segment layer_segment(const track *self, layer *playing, uint64_t sample)
{
    const fl_event *event = playing->event;
    if (!event)
        return (fl_segment){playing->start, UINT64_MAX, playing->from, 0};
    if (event->trace)
        return trace_segment(self, playing, sample);
    const double to = track_value(self, event->value);
    const uint64_t over = can_ramp(self, playing->from, to) ? event->over_samples : 0;
    const uint64_t arrival = fl_sample_after(playing->start, over);
    if (sample >= arrival)
        return (fl_segment){arrival, UINT64_MAX, to, 0};
    return (fl_segment){playing->start, arrival, playing->from,
                        (to - playing->from) / (double)over};
}

static layer layer_starting_from(const track *self, layer *beneath, fl_occurrence occurrence)
{
    const fl_segment segment = layer_segment(self, beneath, occurrence.sample);
    return (layer){.event = occurrence.event,
                   .start = occurrence.sample,
                   .from = fl_segment_value(segment, occurrence.sample)};
}

/* Takes away the event's burst, unless it started after the given sample. */
static void drop_burst(track *self, const fl_event *event, uint64_t started_by)
{
    size_t kept = 1;
    for (size_t i = 1; i < self->depth; i++)
        if (self->layers[i].event != event || self->layers[i].start > started_by)
            self->layers[kept++] = self->layers[i];
    self->depth = kept;
}

static void apply(track *self, fl_occurrence occurrence)
{
    const fl_event *event = occurrence.event;
    layer *lasting = &self->layers[0];
    self->last_occurrence = occurrence.sample;
    if (self->number == FL_SETTING(PHASE_JUMP)) {
        const double jump_deg = occurrence.reverts ? -event->value : event->value;
        lasting->from = fmod(lasting->from + jump_deg, 360);
    } else if (occurrence.reverts) {
        drop_burst(self, event, occurrence.sample - event->for_samples);
    } else if (event->for_samples) {
        /* A burst outlasts its own earlier occurrence, so each event needs one layer at most. */
        const layer burst = layer_starting_from(self, &self->layers[self->depth - 1], occurrence);
        drop_burst(self, event, occurrence.sample);
        self->layers[self->depth++] = burst;
    } else {
        *lasting = layer_starting_from(self, lasting, occurrence);
    }
}

static fl_segment track_segment(track *self, uint64_t sample)
{
    assert(sample >= self->last_occurrence && sample < UINT64_MAX);
    while (fl_schedule_due(&self->schedule) <= sample)
        apply(self, fl_schedule_take(&self->schedule));
    fl_segment segment = layer_segment(self, &self->layers[self->depth - 1], sample);
    if (segment.start < self->last_occurrence) {
        segment.value = fl_segment_value(segment, self->last_occurrence);
        segment.start = self->last_occurrence;
    }
    segment.end = fl_earlier(segment.end, fl_schedule_due(&self->schedule));
    return segment;
}

static void track_start(track *self, unsigned number, double value)
{
    *self =
        (track){.number = number, .layers = fl_alloc(1, sizeof(layer)), .depth = 1, .capacity = 1};
    self->layers[0].from = track_value(self, value);
}

static void track_add(track *self, const fl_event *event)
{
    fl_schedule_add(&self->schedule, event);
    if (event->for_samples)
        self->layers = fl_resize(self->layers, ++self->capacity, sizeof(layer));
}

fl_timeline *fl_timeline_create(const fl_scenario *scenario)
{
    static const Fadelink__Fading no_fading = FADELINK__FADING__INIT;
    const Fadelink__Channel *channel = scenario->channel;
    const Fadelink__Fading *fading = channel->fading ? channel->fading : &no_fading;
    const double first_values[TRACKS] = {
        [FL_SETTING(SNR)] = channel->snr_db,
        [FL_SETTING(LOSS)] = channel->loss_db,
        [FL_SETTING(FREQUENCY_OFFSET)] = channel->frequency_offset_hz,
        [FL_SETTING(PHASE_NOISE)] = channel->phase_noise_hz,
        [FL_SETTING(FEEDBACK_LOSS)] = channel->feedback_loss,
        [FL_SETTING(FADING_MODEL)] = fading->model,
        [FL_SETTING(DOPPLER)] = fading->doppler_hz,
        [FL_SETTING(K_FACTOR)] = fading->k_factor_db,
        [FL_SETTING(SPECTRUM)] = fading->spectrum,
        [FL_SETTING(ECHO_GAIN)] = channel->echo_gain_db,
        [FL_SETTING(TONE_POWER)] = channel->tone ? channel->tone->power_db : -HUGE_VAL,
        [FL_SETTING(TONE_FREQUENCY)] = channel->tone ? channel->tone->frequency_hz : 0,
        [FL_SETTING(MODE)] = (double)NAN,
        [FL_SETTING(POWER)] = (double)NAN,
        [RAYLEIGH_WEIGHT] = fading->model,
        [RICIAN_WEIGHT] = fading->model,
    };
    fl_timeline *timeline = fl_alloc(1, sizeof *timeline);
    for (unsigned i = 0; i < TRACKS; i++)
        track_start(&timeline->tracks[i], i, first_values[i]);
    for (size_t i = 0; i < scenario->n_timeline; i++)
        fl_timeline_add(timeline, scenario->timeline[i]);
    return timeline;
}

void fl_timeline_destroy(fl_timeline *timeline)
{
    if (!timeline)
        return;
    for (size_t i = 0; i < TRACKS; i++) {
        fl_schedule_release(&timeline->tracks[i].schedule);
        free(timeline->tracks[i].layers);
    }
    fl_schedule_release(&timeline->occurrences);
    free(timeline);
}

void fl_timeline_add(fl_timeline *timeline, const fl_event *event)
{
    assert((unsigned)event->setting < FL_SETTINGS);
    fl_schedule_add(&timeline->occurrences, event);
    track_add(&timeline->tracks[event->setting], event);
    if (event->setting == FL_SETTING(FADING_MODEL)) {
        track_add(&timeline->tracks[RAYLEIGH_WEIGHT], event);
        track_add(&timeline->tracks[RICIAN_WEIGHT], event);
    }
}

fl_segment fl_timeline_segment(fl_timeline *timeline, fl_setting setting, uint64_t sample)
{
    assert((unsigned)setting < FL_SETTINGS);
    return track_segment(&timeline->tracks[setting], sample);
}

double fl_timeline_value(fl_timeline *timeline, fl_setting setting, uint64_t sample)
{
    return fl_segment_value(fl_timeline_segment(timeline, setting, sample), sample);
}

fl_segment fl_timeline_fading_weight(fl_timeline *timeline, Fadelink__FadingModel model,
                                     uint64_t sample)
{
    assert(model != FL_FADING(NONE));
    return track_segment(
        &timeline->tracks[model == FL_FADING(RAYLEIGH) ? RAYLEIGH_WEIGHT : RICIAN_WEIGHT], sample);
}

bool fl_timeline_next(fl_timeline *timeline, uint64_t before_sample, fl_occurrence *occurrence)
{
    if (fl_schedule_due(&timeline->occurrences) >= before_sample)
        return false;
    *occurrence = fl_schedule_take(&timeline->occurrences);
    return true;
}

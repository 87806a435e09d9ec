#include "tools/score/summary/script.h"

#include <math.h>

static const struct {
    const char *name, *unit;
} settings[] = {
    [FL_SETTING(SNR)] = {"snr", " dB"},
    [FL_SETTING(LOSS)] = {"loss", " dB"},
    [FL_SETTING(FREQUENCY_OFFSET)] = {"frequency offset", " Hz"},
    [FL_SETTING(PHASE_NOISE)] = {"phase noise", " Hz"},
    [FL_SETTING(FEEDBACK_LOSS)] = {"feedback loss", ""},
    [FL_SETTING(FADING_MODEL)] = {"fading", ""},
    [FL_SETTING(DOPPLER)] = {"Doppler", " Hz"},
    [FL_SETTING(K_FACTOR)] = {"K factor", " dB"},
    [FL_SETTING(PHASE_JUMP)] = {"phase", " deg"},
    [FL_SETTING(MODE)] = {"mode", ""},
    [FL_SETTING(POWER)] = {"power", " dB"},
    [FL_SETTING(MESSAGE)] = {"message", ""},
    [FL_SETTING(SPECTRUM)] = {"Doppler spectrum", ""},
    [FL_SETTING(ECHO_GAIN)] = {"echo gain", " dB"},
    [FL_SETTING(TONE_POWER)] = {"tone", " dB"},
    [FL_SETTING(TONE_FREQUENCY)] = {"tone frequency", " Hz"},
};

static fl_phrase target_phrase(const fl_event *event)
{
    static const char *const fading[] = {
        [FL_FADING(NONE)] = "none",
        [FL_FADING(RAYLEIGH)] = "rayleigh",
        [FL_FADING(RICIAN)] = "rician",
    };
    if (!isfinite(event->value))
        return fl_phrase_of("%s", isnan(event->value) ? "auto" : "off");
    switch (event->setting) {
    case FL_SETTING(FEEDBACK_LOSS):
        return fl_value_phrase(FL_VALUE_RATIO, event->value);
    case FL_SETTING(MODE):
        return fl_value_phrase(FL_VALUE_MODE, event->value);
    case FL_SETTING(FADING_MODEL):
        return fl_phrase_of("%s", fading[(size_t)event->value]);
    case FL_SETTING(SPECTRUM):
        return fl_phrase_of("%s", event->value == FL_SPECTRUM(JAKES) ? "jakes" : "gaussian");
    default:
        return fl_phrase_of("%g%s", event->value, settings[event->setting].unit);
    }
}

static void add_span(fl_phrase *phrase, const char *word, uint64_t samples, double symbol_rate_bd)
{
    if (samples)
        fl_phrase_add(phrase, "%s %s", word,
                      fl_value_phrase(FL_VALUE_SECONDS, (double)samples / symbol_rate_bd).text);
}

fl_phrase fl_script_phrase(const fl_occurrence *occurrence, double symbol_rate_bd)
{
    const fl_event *event = occurrence->event;
    fl_phrase phrase = fl_phrase_of("%s ", settings[event->setting].name);
    if (occurrence->reverts) {
        fl_phrase_add(&phrase, "reverts");
        return phrase;
    }
    if (event->trace)
        fl_phrase_add(&phrase, "follows %s", fl_plain_phrase(event->trace->file).text);
    else if (event->setting == FL_SETTING(MESSAGE))
        fl_phrase_add(&phrase, "to send: %s", fl_plain_phrase(event->text).text);
    else if (event->setting == FL_SETTING(PHASE_JUMP))
        fl_phrase_add(&phrase, "jumps by %s", target_phrase(event).text);
    else
        fl_phrase_add(&phrase, "%s to %s", event->over_samples ? "ramps" : "goes",
                      target_phrase(event).text);
    add_span(&phrase, " over", event->over_samples, symbol_rate_bd);
    add_span(&phrase, " for", event->for_samples, symbol_rate_bd);
    add_span(&phrase, ", every", event->every_samples, symbol_rate_bd);
    return phrase;
}

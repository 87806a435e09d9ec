#include "tools/scenario/keys/keys.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "nodes/base/memory.h"
#include "nodes/modem/side/stealing.h"
#include "nodes/modem/side/switching.h"
#include "tools/scenario/bounds.h"
#include "tools/scenario/rows.h"

#define TIME FL_QUANTITY(SECONDS, 0, FL_MAX_SECONDS)
#define SPAN FL_QUANTITY(SECONDS, 1e-9, FL_MAX_SECONDS)
#define LEVEL FL_QUANTITY(DB, -100, 100)
#define OR_INFINITY(name) .word = (name), .word_value = (double)INFINITY
#define OR_SILENCE .word = "off", .word_value = -(double)INFINITY

/* Keys are read in this order, so the symbol rate comes before all that depends on it, and saved in
 * this order, so the keys of a section stay together. */
/* clang-format off */
static const fl_key scenario_keys[] = {
    {"version", "version", "1", "The version of this format. A newer one is refused.",
     FL_WHOLE(1, FL_SCENARIO_VERSION)},
    {"seed", "seed", "1", "Picks the noise, the fading and the payload.",
     FL_WHOLE(0, 0x1p64)},
    {"duration", "duration_s", "10s", "Emulated time. Every frame that starts within it is scored.",
     SPAN, OR_INFINITY("forever")},

    {"link.symbol_rate", "symbol_rate_bd", "1MBd", "Symbols, and so samples, per second.",
     FL_QUANTITY(BAUD, 50, 1e9)},
    {"link.frame_symbols", "frame_symbols", "2048", "Frame length, unique word and pilots included.",
     FL_WHOLE(256, 65536)},
    {"link.feedback_delay", "feedback_delay_s", "20ms",
     "How old a report is when the transmitter acts on it; rounded up to frames, at least one.",
     TIME},
    {"link.trellis_states", "trellis_states", "8", "States of the TCM modes' codes.",
     .type = FL_KEY_POWER_OF_TWO, .min = 4, .max = 64},
    {"link.labeling", "labeling", "ieee80211", "Whose bit labels the Gray modes use.",
     FL_CHOICE("ieee80211", "3gpp", "dvbt")},
    {"link.descriptors", "descriptors", "[]",
     "Gray mappings of your own, each in place of the labeling's for as many bits.",
     .type = FL_KEY_TEXT},

    {"link.side_channel.method", "method", "none", "How additional information rides on the data.",
     FL_CHOICE("none", "steal", "switch", "auto"), .names_section = true},
    {"link.side_channel.period", "period", "16", "`steal`: one coded bit in this many is stolen.",
     FL_WHOLE(1, FL_MAX_STEAL_PERIOD)},
    {"link.side_channel.pattern", "pattern", "\"\"",
     "`steal`: in place of `period`, 1 for each bit sent and 0 for each stolen.",
     .type = FL_KEY_TEXT},
    {"link.side_channel.blind", "blind", "off",
     "`steal`: the pattern starts at a random offset, which the receiver must find.",
     FL_CHOICE("off", "on")},
    {"link.side_channel.block", "block", "64", "`switch`: the symbols for each choice of encoder.",
     FL_WHOLE(2, FL_MAX_BLOCK_SYMBOLS)},
    {"link.side_channel.encoders", "encoders", "2", "`switch`: how many there are to choose from.",
     .type = FL_KEY_POWER_OF_TWO, .min = 2, .max = FL_MAX_ENCODERS},
    {"link.side_channel.space", "space", "signal", "`switch`: what the encoders differ in.",
     FL_CHOICE("signal", "code", "time")},
    {"link.side_channel.alternatives", "alternatives", "[]",
     "`switch`: the encoders after the first, in place of `encoders` and `space`.",
     .type = FL_KEY_TEXT},
    {"link.side_channel.decision", "decision", "boundary", "`switch`: how a block's encoder is read.",
     FL_CHOICE("boundary", "majority")},
    {"link.side_channel.traceback", "traceback", "plain",
     "`switch`: `jump` goes back two steps at a time, with the same result.",
     FL_CHOICE("plain", "jump")},

    {"transmitter.mode", "mode", "8psk-tcm", "The first mode.",
     .type = FL_KEY_MODE, FL_SETS(MODE)},
    {"transmitter.power", "power_db", "0dB", "The first power. At 0dB symbols have unit mean energy.",
     LEVEL, FL_SETS(POWER)},
    {"transmitter.adapt", "adapt", "both", "What the transmitter changes in answer to reports.",
     FL_CHOICE("off", "power", "mode", "both", "once", "external")},
    {"transmitter.controller", "controller", "predictive",
     "How it decides; `threshold` is the plain rule, as a baseline.",
     FL_CHOICE("predictive", "threshold")},
    {"transmitter.modes", "modes",
     "[bpsk-1/2, qpsk-1/2, qpsk-2/3, qpsk-3/4, qpsk-5/6, qpsk-7/8, "
     "8psk-tcm, 16qam-tcm, 32qam-tcm, 64qam-tcm]",
     "The ladder: the modes that the adaptation chooses from.",
     .type = FL_KEY_MODE},
    {"transmitter.min_power", "min_power_db", "-30dB", "The least power that the adaptation uses.",
     LEVEL},
    {"transmitter.max_power", "max_power_db", "0dB", "The most power that the adaptation uses.",
     LEVEL},
    {"transmitter.target_fer", "target_fer", "1%", "The frame error rate to stay under.",
     FL_QUANTITY(RATIO, 1e-6, 0.5)},
    {"transmitter.confirm", "confirm", "1", "Act after this many reports in a row agree.",
     FL_WHOLE(1, 10000)},
    {"transmitter.fallback_after", "fallback_after", "16",
     "After this many lost reports in a row, go to the sturdiest mode and full power.",
     FL_WHOLE(1, 1e9)},
    {"transmitter.margin", "margin_db", "auto",
     "A fixed margin over the SNR that meets the target; `auto` is 0.5dB for `threshold`, else none.",
     FL_QUANTITY(DB, -20, 40), .word = "auto", .word_value = (double)NAN},
    {"transmitter.once_margin", "once_margin_db", "3dB",
     "The margin of `adapt: once`, which must outlast later fading.",
     FL_QUANTITY(DB, -20, 40)},
    {"transmitter.power_table", "power_table", "[]",
     "Your own law from metric to power step, in place of the computed one.",
     .type = FL_KEY_ROWS, .rows = &fl_power_table_rows},
    {"transmitter.external.command", "command", "[]",
     "`external`: the controller to start, as a list of arguments. It needs `--allow-exec`.",
     .type = FL_KEY_TEXT},
    {"transmitter.external.folder", "folder", ".",
     "`external`: where the command runs, from the scenario's folder.",
     .type = FL_KEY_TEXT},
    {"transmitter.external.endpoint", "endpoint", "\"\"",
     "`external`: in place of `command`, where a controller that you start listens.",
     .type = FL_KEY_TEXT},
    {"transmitter.external.timeout", "timeout_s", "10s",
     "`external`: how long an answer may take, on the wall clock.",
     FL_QUANTITY(SECONDS, 0.1, 1e6)},
    {"transmitter.external.start_timeout", "start_timeout_s", "30s",
     "`external`: how long the controller may take to appear and reply to the greeting.",
     FL_QUANTITY(SECONDS, 0.1, 1e6)},

    {"receiver.sync", "sync", "assisted", "How the receiver finds gain, phase and mode.",
     FL_CHOICE("assisted", "search", "ideal")},
    {"receiver.repair_jumps", "repair_jumps", "on",
     "Under `assisted`, find a phase jump inside a failed frame, undo it and decode again.",
     FL_CHOICE("off", "on")},

    {"channel.snr", "snr_db", "22dB", "Fixes the noise: Es/N0 at 0dB power, with no loss or fading.",
     FL_QUANTITY(DB, -100, 200), OR_INFINITY("off"), FL_SETS(SNR)},
    {"channel.loss", "loss_db", "0dB", "Attenuates the signal, not the noise.",
     FL_QUANTITY(DB, -100, 200), FL_SETS(LOSS)},
    {"channel.delay", "delay_s", "0s", "Path delay, rounded to samples. The receiver is not told.",
     TIME},
    {"channel.frequency_offset", "frequency_offset_hz", "0Hz", "The carrier's offset.",
     FL_QUANTITY(HERTZ, -5e8, 5e8), .max_of_symbol_rate = 0.5, FL_SETS(FREQUENCY_OFFSET)},
    {"channel.phase_noise", "phase_noise_hz", "0Hz", "The oscillator's linewidth.",
     FL_QUANTITY(HERTZ, 0, 1e8), .max_of_symbol_rate = 0.1, FL_SETS(PHASE_NOISE)},
    {"channel.feedback_loss", "feedback_loss", "0%", "The share of reports that are lost.",
     FL_QUANTITY(RATIO, 0, 1), FL_SETS(FEEDBACK_LOSS)},
    {"channel.fading.model", "model", "none", "Fading of unit mean power: flat, or of each tap.",
     FL_CHOICE("none", "rayleigh", "rician"), .names_section = true, FL_SETS(FADING_MODEL)},
    {"channel.fading.doppler", "doppler_hz", "2Hz", "The largest shift; for `gaussian`, the spread (2σ).",
     FL_QUANTITY(HERTZ, 0, 1e8), .max_of_symbol_rate = 0.1, FL_SETS(DOPPLER)},
    {"channel.fading.k_factor", "k_factor_db", "10dB", "Direct over scattered power, for `rician`.",
     FL_QUANTITY(DB, -60, 60), FL_SETS(K_FACTOR)},
    {"channel.fading.spectrum", "spectrum", "jakes", "The shape of the Doppler spectrum.",
     FL_CHOICE("jakes", "gaussian"), FL_SETS(SPECTRUM)},
    {"channel.multipath", "multipath", "[]",
     "[Taps](#taps), or `epa`, `eva`, `etu`, `hf-quiet`, `hf-moderate`, `hf-disturbed` or `none`.",
     .type = FL_KEY_ROWS, .rows = &fl_multipath_rows},
    {"channel.echo_gain", "echo_gain_db", "0dB",
     "Added to the power of every tap but the strongest. The total stays 1.",
     LEVEL, OR_SILENCE, FL_SETS(ECHO_GAIN)},
    {"channel.tone.power", "power_db", "off",
     "An interfering carrier at the receiver. At 0dB it has unit power, whatever the loss.",
     LEVEL, OR_SILENCE, .names_section = true, FL_SETS(TONE_POWER)},
    {"channel.tone.frequency", "frequency_hz", "0Hz", "Its offset from the centre of the band.",
     FL_QUANTITY(HERTZ, -5e8, 5e8), .max_of_symbol_rate = 0.5, FL_SETS(TONE_FREQUENCY)},

    {"timeline", "timeline", "[]", "What changes during the run.",
     .type = FL_KEY_ROWS, .rows = &fl_timeline_rows},
    {"expect", "expect", "[]", "What must hold for the run to pass.",
     .type = FL_KEY_ROWS, .rows = &fl_expectation_rows},
};

static const fl_key entry_keys[] = {
    {"at", NULL, "0s", "When the change starts.", TIME},
    {"over", NULL, "0s", "Makes it a ramp from the value in force, which takes this long.", TIME},
    {"for", NULL, NULL, "Makes it a burst, which reverts after this long.", SPAN},
    {"every", NULL, NULL, "Repeats it at this interval.", SPAN},
    {"count", NULL, NULL, "How many times a repeated change occurs; without it, to the end.",
     FL_WHOLE(1, FL_MAX_REPEATS)},
    {"phase_jump", NULL, NULL, "Turns the carrier's phase by this angle.",
     FL_QUANTITY(DEGREES, -3600, 3600), FL_SETS(PHASE_JUMP)},
    {"message", NULL, NULL, "Sends this text, of up to 200 bytes, on the side channel.",
     .type = FL_KEY_TEXT, FL_SETS(MESSAGE)},

    {"trace.file", NULL, NULL, "The table's path, from the scenario's folder.", .type = FL_KEY_TEXT},
    {"trace.sets", NULL, NULL, "The numeric setting that it drives.", .type = FL_KEY_TEXT},
    {"trace.column", NULL, NULL, "The values' column: its name, or its number from 1.",
     .type = FL_KEY_TEXT},
    {"trace.time", NULL, NULL, "The times' column: its name, or its number from 1.",
     .type = FL_KEY_TEXT},
    {"trace.interval", NULL, NULL, "The time between rows, in place of a time column.", SPAN},
    {"trace.speed", NULL, "1", "Plays it this many times faster.", FL_QUANTITY(NONE, 1e-6, 1e9)},
    {"trace.unit", NULL, NULL, "The unit of bare values, such as `kHz` or `\"%\"`.",
     .type = FL_KEY_TEXT},
    {"trace.time_unit", NULL, NULL, "The unit of bare times.",
     FL_CHOICE("s", "ms", "us", "ns", "min", "h", "d")},
    {"trace.decimal", NULL, NULL, "The decimal mark; the other one then groups thousands.",
     FL_CHOICE("point", "comma")},
    {"trace.dates", NULL, NULL, "The order of a date such as 01/02/2024.",
     FL_CHOICE("day-first", "month-first")},
};

static const fl_key expectation_keys[] = {
    {"that", NULL, NULL, "The comparison.", .type = FL_KEY_TEXT, .names_section = true},
    {"from", NULL, "0s", "It covers the frames that start at this time or later.", TIME},
    {"to", NULL, "end", "It covers the frames that start before this time.",
     SPAN, OR_INFINITY("end")},
};

static const fl_key power_step_keys[] = {
    {"below", NULL, "any", "The row applies under this min-metric sum per symbol.",
     FL_QUANTITY(NONE, 0, 1e6), OR_INFINITY("any")},
    {"step", NULL, NULL, "The change of power.", FL_QUANTITY(DB, -60, 60)},
};

static const fl_key tap_keys[] = {
    {"delay", NULL, "0s", "After `channel.delay`. It is not rounded.", TIME},
    {"power", NULL, "0dB", "Its mean power against the other taps'.", LEVEL},
    {"phase", NULL, "0deg", "Turns it by this angle.", FL_QUANTITY(DEGREES, -3600, 3600)},
    {"static", NULL, "off", "Keeps it out of `channel.fading`.", FL_CHOICE("off", "on")},
};
/* clang-format on */

const fl_key_table fl_scenario_keys = {scenario_keys, FL_COUNT(scenario_keys)};
const fl_key_table fl_entry_keys = {entry_keys, FL_COUNT(entry_keys)};
const fl_key_table fl_expectation_keys = {expectation_keys, FL_COUNT(expectation_keys)};
const fl_key_table fl_power_step_keys = {power_step_keys, FL_COUNT(power_step_keys)};
const fl_key_table fl_tap_keys = {tap_keys, FL_COUNT(tap_keys)};

static const fl_key *find_setting(fl_key_table table, fl_setting setting)
{
    for (const fl_key *key = table.keys; key < table.keys + table.count; key++)
        if (key->in_timeline && key->setting == setting)
            return key;
    return NULL;
}

fl_key fl_setting_key(fl_setting setting)
{
    const fl_key *own = find_setting(fl_entry_keys, setting);
    if (own)
        return *own;
    const fl_key *found = find_setting(fl_scenario_keys, setting);
    assert(found);
    fl_key key = *found;
    key.path = strchr(found->path, '.') + 1;
    if (strncmp(found->path, "transmitter.", strlen("transmitter.")) == 0) {
        key.word = "auto";
        key.word_value = (double)NAN;
    }
    return key;
}

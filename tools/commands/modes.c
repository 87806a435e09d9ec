/* fadelink modes: what each mode carries and needs, on the default link or a scenario's. */
#include <jansson.h>

#include "nodes/modem/ladder.h"
#include "tools/commands/options/scenario.h"

static double goodput_bps(const fl_scenario *scenario, const fl_modem_mode *mode)
{
    return 8 * (double)mode->payload_bytes * scenario->link->symbol_rate_bd /
           scenario->link->frame_symbols;
}

static bool is_rung(const fl_ladder *ladder, uint32_t mode)
{
    for (size_t rung = 0; rung < ladder->count; rung++)
        if (ladder->rungs[rung] == mode)
            return true;
    return false;
}

static void print_text(const fl_scenario *scenario, const fl_ladder *ladder)
{
    char target[32];
    snprintf(target, sizeof target, "SNR for %g%% FER", 100 * scenario->transmitter->target_fer);
    printf(" #  %-10s %11s %9s %15s %9s %18s  %s\n", "mode", "bits/symbol", "payload", "rate",
           "side bits", target, "ladder");
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        const fl_modem_mode *info = &ladder->modem->modes[mode];
        printf("%2u  %-10s %11.2f %7zu B %8.1f kbit/s %9zu %15.1f dB%s\n", mode, fl_mode_name(mode),
               fl_mode_rate(mode), info->payload_bytes, goodput_bps(scenario, info) / 1e3,
               info->side_bits, ladder->needed_db[mode], is_rung(ladder, mode) ? "  yes" : "");
    }
}

static void print_json(const fl_scenario *scenario, const fl_ladder *ladder)
{
    json_t *list = json_array();
    for (uint32_t mode = 1; mode <= FL_MODES; mode++) {
        const fl_modem_mode *info = &ladder->modem->modes[mode];
        json_array_append_new(
            list,
            json_pack("{si ss sf si sf si sf sb}", "number", (int)mode, "name", fl_mode_name(mode),
                      "bits_per_symbol", fl_mode_rate(mode), "payload_bytes",
                      (int)info->payload_bytes, "rate_bps", goodput_bps(scenario, info),
                      "side_bits", (int)info->side_bits, "needed_snr_db", ladder->needed_db[mode],
                      "on_ladder", is_rung(ladder, mode)));
    }
    json_dumpf(list, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
    putchar('\n');
    json_decref(list);
}

static bool list_modes(const fl_arguments *arguments, fl_error *error)
{
    fl_scenario *scenario = fl_scenario_from_arguments(
        arguments, arguments->operand_count ? arguments->operands[0] : NULL, error);
    fl_modem *modem =
        scenario ? fl_modem_create(scenario->link, scenario->receiver->sync, error) : NULL;
    if (modem) {
        const fl_ladder ladder = fl_ladder_of(scenario->transmitter, modem);
        (fl_option_given(arguments, "json") ? print_json : print_text)(scenario, &ladder);
    }
    const bool listed = modem != NULL;
    fl_modem_destroy(modem);
    fl_scenario_free(scenario);
    return listed;
}

const fl_command fl_modes_command = {
    .name = "modes",
    .summary = "list the modes, with what each carries and the SNR that it needs",
    .usage = "[SCENARIO] [OPTIONS]",
    .example = "fadelink modes --set link.trellis_states=64",
    .max_operands = 1,
    .options =
        (const fl_option[]){{"json", NULL, "print the list as JSON"}, FL_SCENARIO_OPTIONS, {0}},
    .run = list_modes,
};

#include "nodes/modem/side/alternatives.h"
#include "tests/nodes/modem/trial.h"

#define MOST_LOSS_DB 0.15

static void assert_switching_loses_little(baseline plain, const char *mode, unsigned encoders,
                                          Fadelink__Space space)
{
    const char *const names[][2] = {
        {"2 in signal", "4 in signal"}, {"2 in code", "4 in code"}, {"2 in time", "4 in time"}};
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.encoders = encoders;
    settings.space = space;
    assert_loss_at_most(MOST_LOSS_DB, plain, codec_with(mode, 8, settings), 0,
                        names[space][encoders / 4]);
}

/* The default kind in every mode. A larger scale measures the other five kinds too. */
static void the_default_block_costs_the_data_little(void **state)
{
    for (size_t i = 0; i < FL_COUNT(coded_modes); i++) {
        const char *mode = coded_modes[i].name;
        const baseline plain = baseline_of(mode, 8, coded_modes[i].point_db, scaled(10000));
        for (unsigned kind = 0; kind < (scaled(1) > 1 ? 6 : 1); kind++)
            assert_switching_loses_little(plain, mode, 2 << kind % 2, kind / 2);
    }
}

/* The vote changes only how the side bits are read. The block is short, so that some are wrong. */
static void the_boundary_reads_side_bits_as_well_as_a_majority(void **state)
{
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.block = 16;
    fl_codec *codec = codec_with("8psk-tcm", 8, settings);
    const error_rates boundary = measure(codec, 9.8, scaled(1000));
    codec->switching.by_majority = true;
    const error_rates majority = measure(codec, 9.8, scaled(1000));
    print_message("# side bits wrong: %.1e at the boundary, %.1e by majority\n", boundary.side_ber,
                  majority.side_ber);
    assert_near(majority.ber, boundary.ber, 0);
    assert_true(boundary.side_ber > 0);
    assert_between(majority.side_ber, boundary.side_ber, 0.05);
    free(codec);
}

/* Eb/N0 is 5 dB, and so is Es/N0. The link would refuse some of these alternatives. */
static double k3_ber(char *alternative, size_t block_steps, size_t frames)
{
    const fl_polys polys = {2, {07, 05}, {false}};
    fl_error error;
    fl_codec *codec =
        fl_codec_create(fl_mode_named("qpsk-1/2"), &(fl_codec_settings){.polys = &polys}, &error);
    fl_side_settings settings = side_defaults(FL_SIDE(SWITCH));
    settings.alternatives = &alternative;
    settings.n_alternatives = 1;
    const fl_switched_code switched = {polys, &codec->puncture, block_steps, true};
    assert_true(!alternative || fl_switching_init(&codec->switching, &settings, &switched, &error));
    const double ber = measure(codec, 5, frames).ber;
    print_message("# K=3, %s, L=%zu: %.1e\n", alternative ? alternative : "alone", block_steps,
                  ber);
    free(codec);
    return ber;
}

/* Errors come in bursts of about three bits. The reference, an independent floating-point
 * simulation, scatters too, and gives two digits: 15% allows for that. */
static void assert_k3_ber(char *alternative, size_t block_steps, double expected)
{
    const size_t frames = scaled(2000);
    const double bursts = expected * (double)(frames * DATA_SYMBOLS) / 3;
    assert_near(k3_ber(alternative, block_steps, frames), expected,
                expected * (0.15 + 3 / sqrt(bursts)));
}

static void k3_has_the_error_rates_of_the_reference(void **state)
{
    const double inverted[] = {1.9e-3, 3.8e-4, 8.4e-5, 8.4e-5};
    const double swapped[] = {3.7e-3, 7.0e-4, 9.6e-5, 8.2e-5};
    const double masked[] = {1.9e-3, 2.1e-4, 9.3e-5, 8.3e-5};
    for (unsigned column = 0; column < 4; column++) {
        const size_t steps = 5U << column;
        assert_k3_ber("invert 11", steps, inverted[column]);
        assert_k3_ber("swap", steps, swapped[column]);
        /* A short mask is as good as its few bits happen to be, and the reference drew others. */
        if (steps < 20)
            assert_between(k3_ber("mask", steps, scaled(500)) / masked[column], 1.0 / 3, 3);
        else
            assert_k3_ber("mask", steps, masked[column]);
        /* This one turns codewords into codewords, and fails at any length. */
        assert_between(k3_ber("invert 10", steps, scaled(100)), 0.005, 0.5);
    }
    assert_k3_ber(NULL, 0, 8.2e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(k3_has_the_error_rates_of_the_reference),
        cmocka_unit_test(the_boundary_reads_side_bits_as_well_as_a_majority),
        cmocka_unit_test(the_default_block_costs_the_data_little),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

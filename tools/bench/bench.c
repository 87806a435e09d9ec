#include "tools/bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "tools/scenario/scenario.h"

/* Each decoder works where about one bit in 10^4 or 10^5 comes out wrong. */
const fl_benchmark fl_benchmarks[] = {
    {"decode/qpsk-1/2",
     "bit",
     "K=7 soft Viterbi, samples to bytes",
     fl_measure_decoder,
     {"transmitter.mode=qpsk-1/2", "channel.snr=4dB"}},
    {"decode/8psk-tcm",
     "symbol",
     "8-state TCM, samples to bytes",
     fl_measure_decoder,
     {"transmitter.mode=8psk-tcm", "channel.snr=9dB"}},
    {"decode/64qam-tcm",
     "symbol",
     "8-state TCM, samples to bytes",
     fl_measure_decoder,
     {"transmitter.mode=64qam-tcm", "channel.snr=19dB"}},
    {"channel/awgn", "sample", "fresh Gaussian noise", fl_measure_channel, {"channel.snr=10dB"}},
    {"channel/rayleigh",
     "sample",
     "Rayleigh fading and noise",
     fl_measure_channel,
     {"channel.snr=10dB", "channel.fading.model=rayleigh", "channel.fading.doppler=1kHz"}},
    /* A Doppler of 0.1% of the rate, as above, gives the check enough fades. It only costs time. */
    {"channel/eva",
     "sample",
     "nine fading taps at 23.04 Msample/s, and noise",
     fl_measure_channel,
     {"channel.snr=10dB", "channel.multipath=eva", "link.symbol_rate=23.04MBd",
      "channel.fading.doppler=23kHz"}},
    {"link/8psk-tcm",
     "symbol",
     "three processes, adapting the power",
     fl_measure_link,
     {"transmitter.mode=8psk-tcm", "transmitter.adapt=power"}},
    {"link/64qam-tcm",
     "symbol",
     "three processes, adapting the power",
     fl_measure_link,
     {"transmitter.mode=64qam-tcm", "transmitter.adapt=power"}},
    {"link/unlocked",
     "symbol",
     "three processes, searching every mode in vain",
     fl_measure_lost_link,
     {"transmitter.mode=256qam", "transmitter.adapt=off", "receiver.sync=search",
      "channel.snr=15dB"}},
    {0},
};

fl_scenario *fl_bench_scenario(const fl_benchmark *benchmark, double duration_s, fl_error *error)
{
    char duration[48];
    snprintf(duration, sizeof duration, "duration=%.0fms", ceil(1e3 * duration_s));
    const char *settings[FL_BENCH_SETTINGS + 1] = {duration};
    size_t count = 1;
    for (const char *const *setting = benchmark->settings; *setting; setting++)
        settings[count++] = *setting;
    return fl_scenario_load(NULL, settings, count, error);
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double fl_calls_per_second(void (*work)(void *context), void *context, double seconds)
{
    double best = 0;
    for (int round = 0; round < FL_BENCH_ROUNDS; round++) {
        const double start = cpu_seconds();
        double spent = 0;
        uint64_t calls = 0;
        do {
            work(context);
            calls++;
            spent = cpu_seconds() - start;
        } while (spent < seconds / FL_BENCH_ROUNDS);
        best = fmax(best, (double)calls / spent);
    }
    return best;
}

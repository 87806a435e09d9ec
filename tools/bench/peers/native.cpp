// Times VOLK's K=7 Viterbi kernel or IT++'s fading channel, and prints the rate. The argument names
// the benchmark that the peer stands beside. Of a library's ways, the fastest correct one counts.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <functional>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include <itpp/base/specmat.h>
#include <itpp/comm/channel.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

namespace {

// The best of five rounds, in CPU time, as `fadelink bench` counts it.
double calls_per_second(const std::function<void()> &work)
{
    double best = 0;
    for (int round = 0; round < 5; round++) {
        const std::clock_t start = std::clock();
        double calls = 0;
        double spent = 0;
        for (; spent < 0.2; calls++) {
            work();
            spent = double(std::clock() - start) / CLOCKS_PER_SEC;
        }
        best = std::max(best, calls / spent);
    }
    return best;
}

// VOLK is handed soft bits that are already quantised, and leaves its output unpacked.
class volk_trial {
    static constexpr int frames = 32, steps = 2048, memory = 6, states = 1 << memory;
    static constexpr unsigned polys[2] = {0155, 0117}; // 133 and 171, read from the other end

    std::vector<uint8_t> sent, heard;
    volk::vector<uint8_t> soft, expected, metrics;
    volk::vector<uint64_t> decisions;

    void decode(int frame, const char *kernel)
    {
        std::fill_n(metrics.begin(), states, 63);
        metrics[0] = 0;
        std::fill(decisions.begin(), decisions.end(), 0);
        volk_8u_x4_conv_k7_r2_8u_manual(&metrics[states], &metrics[0], &soft[2 * frame * steps],
                                        reinterpret_cast<uint8_t *>(decisions.data()),
                                        steps - memory, memory, expected.data(), kernel);
        const uint64_t *rows = decisions.data();
        uint8_t *bits = &heard[frame * steps];
        unsigned state = 0;
        for (int step = steps - 1; step >= memory; step--) {
            const unsigned oldest = rows[step] >> state & 1;
            bits[step - memory] = oldest;
            state = (oldest << memory | state) >> 1;
        }
    }

  public:
    static constexpr double bits = frames * (steps - memory);

    volk_trial() : heard(frames * steps), metrics(2 * states), decisions(steps)
    {
        for (unsigned poly : polys)
            for (unsigned state = 0; state < states; state += 2)
                expected.push_back(__builtin_parity(state & poly) ? 255 : 0);
        std::mt19937 random;
        std::normal_distribution<double> noise(0, std::pow(10, -4.0 / 20)); // Eb/N0 is 4 dB
        unsigned history = 0;
        for (int step = 0; step < frames * steps; step++) {
            sent.push_back(step % steps < steps - memory && random() % 2);
            history = 2 * history + sent.back();
            for (unsigned poly : polys) {
                const double sample = (__builtin_parity(history & poly) ? 1 : -1) + noise(random);
                soft.push_back(uint8_t(std::clamp(128 + 48 * sample, 0.0, 255.0)));
            }
        }
    }

    void run(const char *kernel)
    {
        for (int frame = 0; frame < frames; frame++)
            decode(frame, kernel);
    }

    bool right() const
    {
        return std::inner_product(sent.begin(), sent.end(), heard.begin(), 0, std::plus<>(),
                                  std::not_equal_to<>()) < 1e-3 * bits;
    }
};

double viterbi_rate()
{
    const volk_func_desc_t kernels = volk_8u_x4_conv_k7_r2_8u_get_func_desc();
    double best = 0;
    for (size_t i = 0; i < kernels.n_impls; i++) {
        volk_trial trial;
        const double calls = calls_per_second([&] { trial.run(kernels.impl_names[i]); });
        if (trial.right())
            best = std::max(best, calls * volk_trial::bits);
    }
    return best;
}

double rayleigh_rate()
{
    const double noise_power = 0.1;
    const itpp::cvec carrier = itpp::ones_c(4096);
    double best = 0;
    for (const auto method : {itpp::FIR, itpp::IFFT, itpp::Rice_MEDS}) {
        itpp::TDL_Channel fading;
        fading.set_norm_doppler(1e-3);
        fading.set_correlated_method(method);
        itpp::AWGN_Channel noise(noise_power);
        itpp::cvec faded, received;
        const auto impair = [&] {
            fading.filter(carrier, faded);
            received = noise(faded);
        };
        const double calls = calls_per_second(impair);

        const int blocks = 256;
        double power = 0;
        for (int block = 0; block < blocks; block++) {
            impair();
            for (int i = 0; i < received.size(); i++)
                power += std::norm(received[i]) / (blocks * received.size());
        }
        if (std::abs(power / (1 + noise_power) - 1) < 0.25)
            best = std::max(best, calls * carrier.size());
    }
    return best;
}

} // namespace

int main(int argc, char **argv)
{
    const std::string name = argc == 2 ? argv[1] : "";
    if (name != "decode/qpsk-1/2" && name != "channel/rayleigh") {
        std::fputs("Usage: native decode/qpsk-1/2|channel/rayleigh\n", stderr);
        return 2;
    }
    const double rate = name == "channel/rayleigh" ? rayleigh_rate() : viterbi_rate();
    if (rate == 0) {
        std::fprintf(stderr, "the peer of %s gave wrong output\n", name.c_str());
        return 1;
    }
    std::printf("%.0f\n", rate);
}

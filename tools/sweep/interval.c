#include "tools/sweep/interval.h"

#include <math.h>

#include "nodes/base/maths/maths.h"

static const double tail = 0.025, normal_quantile = 1.959963984540054;

/* ln(1 + x), with the rounding of 1 + x cancelled out. */
static double log_one_plus(double x)
{
    const double sum = 1 + x;
    return sum == 1 ? x : fl_log(sum) * x / (sum - 1);
}

/* What Stirling's formula leaves out of ln Gamma(z). */
static double stirling_remainder(double z)
{
    if (z < 16)
        return stirling_remainder(z + 1) + (z + 0.5) * log_one_plus(1 / z) - 1;
    const double w = 1 / (z * z);
    return (1.0 / 12 - w * (1.0 / 360 - w / 1260)) / z;
}

/* a ln(y / a), given y - a too, which is what keeps its digits when y is near a. */
static double log_term(double a, double y, double excess)
{
    return a * (fabs(excess) < a / 2 ? log_one_plus(excess / a) : fl_log(y / a));
}

/* x^a (1 - x)^b / B(a, b). With 10^12 bits, logarithms of Gamma itself would cancel to nothing. */
static double beta_factor(double x, double a, double b)
{
    const double n = a + b, excess = x * n - a;
    return sqrt(a * b / (2 * FL_PI * n)) *
           fl_exp(log_term(a, x * n, excess) + log_term(b, (1 - x) * n, -excess) +
                  stirling_remainder(n) - stirling_remainder(a) - stirling_remainder(b));
}

/* The continued fraction of DLMF 8.17.22, by Lentz's method. It converges fast below the mean. */
static double beta_fraction(double x, double a, double b)
{
    double value = 1, c = 1, d = 0;
    for (unsigned term = 1; term < 1000000; term++) {
        const double m = floor(term / 2.0);
        const double numerator =
            x * (term % 2 ? -(a + m) * (a + b + m) : m * (b - m)) / ((a + term - 1) * (a + term));
        d = 1 / (1 + numerator * d);
        c = 1 + numerator / c;
        value *= c * d;
        if (term % 2 && fabs(c * d - 1) < 1e-14)
            break;
    }
    return 1 / (a * value);
}

static double beta_cdf(double x, double a, double b)
{
    const double factor = beta_factor(x, a, b);
    return x < (a + 1) / (a + b + 2) ? factor * beta_fraction(x, a, b)
                                     : 1 - factor * beta_fraction(1 - x, b, a);
}

/* Halving on a logarithmic scale gives a rare error's rate to as many digits as a common one's. */
static double beta_quantile(double probability, double a, double b)
{
    const double least = 1e-30;
    double low = least, high = 1;
    while (high - low > 1e-10 * high) {
        const double middle = sqrt(low * high);
        if (beta_cdf(middle, a, b) < probability)
            low = middle;
        else
            high = middle;
    }
    return low == least ? 0 : high;
}

/* Each error, and each success, counts as 1/weight of an independent one. */
static double lower_limit(double errors, double trials, double weight)
{
    return errors > 0 ? beta_quantile(tail, errors / weight, (trials - errors) / weight + 1) : 0;
}

static double upper_limit(double errors, double unseen, double trials, double weight)
{
    return errors < trials
               ? beta_quantile(1 - tail, (errors + unseen) / weight, (trials - errors) / weight)
               : 1;
}

fl_interval fl_binomial_interval(double errors, double trials)
{
    if (trials == 0)
        return (fl_interval){(double)NAN, (double)NAN};
    return (fl_interval){lower_limit(errors, trials, 1), upper_limit(errors, 1, trials, 1)};
}

void fl_clusters_add(fl_clusters *clusters, double errors, double trials)
{
    fl_clusters_join(clusters, &(fl_clusters){1, errors, trials, errors * errors, errors * trials,
                                              trials * trials, errors});
}

void fl_clusters_join(fl_clusters *clusters, const fl_clusters *more)
{
    clusters->groups += more->groups;
    clusters->x += more->x;
    clusters->n += more->n;
    clusters->xx += more->xx;
    clusters->xn += more->xn;
    clusters->nn += more->nn;
    clusters->most_x = fmax(clusters->most_x, more->most_x);
}

/* (t / z)^2: the price of judging the spread from few groups. */
static double student_penalty(double freedom)
{
    const double share = beta_quantile(1 - 2 * tail, 0.5, freedom / 2);
    return freedom * share / (1 - share) / (normal_quantile * normal_quantile);
}

/* The variance seen over a binomial's, but never less than 1. */
static double design_effect(double variance, double errors, double trials)
{
    const double binomial = errors * (1 - errors / trials);
    return binomial > 0 ? fmax(variance / binomial, 1) : 1;
}

/* Korn and Graubard's effective sample size. As the exact upper limit allows for one more error,
 * this one allows for one more burst like the worst, after Fay and Feuer. */
fl_interval fl_clustered_interval(const fl_clusters *clusters)
{
    const double groups = clusters->groups, errors = clusters->x, trials = clusters->n;
    if (groups < 2)
        return trials > 0 ? (fl_interval){0, 1} : (fl_interval){(double)NAN, (double)NAN};
    const double rate = errors / trials, penalty = student_penalty(groups - 1);
    const double squares = clusters->xx - 2 * rate * clusters->xn + rate * rate * clusters->nn;
    const double variance = squares * groups / (groups - 1);
    const double burst = fmax(clusters->most_x - errors / groups, 1);

    const double low_weight = penalty * design_effect(variance, errors, trials);
    const double high_weight =
        penalty * design_effect(variance + burst * burst, errors + burst, trials + burst);
    return (fl_interval){lower_limit(errors, trials, low_weight),
                         upper_limit(errors, fmax(burst, high_weight), trials, high_weight)};
}

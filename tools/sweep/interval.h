/* 95% confidence intervals for error rates. They use the portable maths, so that they too are the
 * same on every machine. */
#pragma once

typedef struct {
    double low, high;
} fl_interval;

/* Clopper and Pearson's exact interval, for independent trials. With no trials it is NaN. */
fl_interval fl_binomial_interval(double errors, double trials);

/* Trials in groups that are independent of each other, though errors cluster within a group: the
 * bits of a frame, or the frames of a run. The sums are over groups of x errors in n trials. */
typedef struct {
    double groups, x, n, xx, xn, nn, most_x;
} fl_clusters;

void fl_clusters_add(fl_clusters *clusters, double errors, double trials);
void fl_clusters_join(fl_clusters *clusters, const fl_clusters *more);

/* The exact interval, for as many independent trials as would show the same spread. It knows only
 * the clustering that was seen, and so of none if there were no errors. */
fl_interval fl_clustered_interval(const fl_clusters *clusters);

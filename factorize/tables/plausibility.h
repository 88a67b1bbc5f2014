/* How much a table, as it was read, looks like the reflection of a surface. */
#ifndef BRDF_TABLES_PLAUSIBILITY_H
#define BRDF_TABLES_PLAUSIBILITY_H

#include "factorize/tables/readings.h"

/* No more readings than this are looked at. */
enum { BRDF_JUDGED_READINGS = 500 };

typedef struct brdf_plausibility {
    /* Less is likelier. Halving what a simple surface leaves unexplained lowers it by ln 2, and the costs of
     * cures and of angle systems are added to it. */
    double cost;
    double least_cost;   /* if all were explained */
    double misfit;       /* the RMS of ln f that is left unexplained */
    double unexplained;  /* the same as a share of all that ln f varies */
    double lost;         /* the share of the readings that are not above the horizon */
    double least_albedo; /* without the highlight */
    size_t points;
    bool faces_light;    /* it takes a highlight back toward the light to explain them */
    bool peaks_at_light; /* they are brighter there than at the mirror direction, explained or not */
    /* Of a peak back toward the light: d ln f / d ln(1 / (cos(theta_i) cos(theta_o))) at its top, and whether
     * it is a spike in a scan that has no gap at the mirror direction. */
    double back_growth;
    bool is_spike_at_light;
    bool looks_logarithmic;
} brdf_plausibility;

/* The settings' scale and origin of azimuths, and the cosine, are yet to be applied to the readings. */
brdf_plausibility brdf_judge_readings(const brdf_readings *readings, const brdf_settings *settings,
                                      brdf_cosine cosine);

#endif

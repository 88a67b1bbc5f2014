/* The report on a finished fit: how it was made, and its errors. */
#ifndef BRDF_FIT_FIT_REPORT_H
#define BRDF_FIT_FIT_REPORT_H

#include "factorize/fit/fit_errors.h"

typedef struct brdf_fit_record {
    const brdf_measurement *measurement;
    const brdf_strategy *strategy;
    const brdf_layout *layout;
    const char *layout_name;
    double smoothness;
    float grain;    /* of an anisotropic source, as in brdf_anisotropy_axis */
    bool completed; /* the maps saw values of the completion */
    brdf_fit_errors errors;
} brdf_fit_record;

/* Measures `material` against the source and stores the report in it. */
bool brdf_attach_fit_report(brdf_material *material, const brdf_fit_record *record, brdf_pool *pool,
                            brdf_error *error);

#endif

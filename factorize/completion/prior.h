/* What is known of materials and instruments before any sample is seen. The values are in calibrated.h. */
#ifndef BRDF_COMPLETION_PRIOR_H
#define BRDF_COMPLETION_PRIOR_H

/* The parameters of a term of the lobes. The base has the first five; an isotropic lobe lacks the last two.
 */
typedef enum brdf_lobe_parameter {
    BRDF_LOBE_RED, /* logarithms of the reflectance at normal incidence */
    BRDF_LOBE_GREEN,
    BRDF_LOBE_BLUE,
    BRDF_LOBE_MASKING,    /* the power of the term that grows toward the horizon */
    BRDF_LOBE_FRESNEL,    /* the logarithm of what grazing light adds; of the base, its backscatter */
    BRDF_LOBE_STEEPNESS,  /* the logarithm of the Fresnel term's power */
    BRDF_LOBE_ROUGHNESS,  /* the logarithm of sqrt(ax ay) */
    BRDF_LOBE_TAIL,       /* the logarithm of the power by which the lobe falls off */
    BRDF_LOBE_HORIZON,    /* the logarithm of the cosine under which the lobe stops growing */
    BRDF_LOBE_NARROWING,  /* the power of wi . h by which its roughness changes */
    BRDF_LOBE_ELONGATION, /* the logarithm of sqrt(ay / ax) */
    BRDF_LOBE_ANGLE,      /* radians from the tangent to the axis of ax */
    BRDF_LOBE_PARAMETERS,
    BRDF_LOBE_COLOUR = BRDF_LOBE_BLUE /* the mean of the three, which have one prior */
} brdf_lobe_parameter;

/* The mean is for a lobe of the usual roughness, and grows by `per_roughness` with that parameter. */
typedef struct brdf_lobe_prior {
    float mean, deviation, per_roughness;
} brdf_lobe_prior;

typedef struct brdf_term_prior {
    brdf_lobe_prior of[BRDF_LOBE_PARAMETERS];
    float hue_deviation; /* of its channels from their mean */
} brdf_term_prior;

/* The parts of a basis, which parts.c defines. */
typedef enum brdf_part_name {
    BRDF_PART_LOBE_CHANGES,
    BRDF_PART_HALF_LOWEST,
    BRDF_PART_HALF_GRAZING,
    BRDF_PART_HALF_RETRO,
    BRDF_PART_SPILL,
    BRDF_PART_LOBES_HALF_GRAZING,
    BRDF_PART_HALF_FRESNEL_APART,
    BRDF_PART_LOWEST_APART,
    BRDF_PART_HALF_FRESNEL,
    BRDF_PART_HALF_VECTOR,
    BRDF_PART_HALF_VECTOR_GRAZING,
    BRDF_PART_SPREAD,
    BRDF_PART_FORWARD,
    BRDF_PART_BACKWARD,
    BRDF_PART_COSINES,
    BRDF_PART_FORWARD_GRAZING,
    BRDF_PART_BACKWARD_GRAZING,
    BRDF_PART_OPTICAL_HALF_FRESNEL,
    BRDF_PART_OPTICAL_LOWEST_APART,
    BRDF_PART_COUNT
} brdf_part_name;

enum { BRDF_MAX_PART_AXES = 3 };

/* A part with no deviation of brightness is left out, and one with none of hue changes only the brightness.
 */
typedef struct brdf_part_prior {
    float brightness, hue;             /* usual deviations of the logarithm */
    float lengths[BRDF_MAX_PART_AXES]; /* over which it is correlated, along each axis */
} brdf_part_prior;

/* How far the samples may move the parts' variances from the usual ones. */
typedef struct brdf_learning {
    float imagined_samples; /* of the usual variance, which decide where real ones cannot */
    /* A material that is rougher than usual in the parts that were measured is so in the others too, to this
     * power: for brightness, and for either hue. */
    float pooling[2];
    /* A broad part that swelled to follow fine detail would swing wildly in the gaps, so the deviation of a
     * trend may grow less than that of a detail. */
    float trend_growth[2], detail_growth;
    /* Real errors over the posterior's deviations. It takes its lobes and variances as known, and so is too
     * sure. */
    float doubt;
} brdf_learning;

typedef struct brdf_prior {
    /* Where the axes of a place level off, in radians or in cosine, and how logarithmic the half angle's is.
     */
    float half_offset, fresnel_offset, grazing_offset, logarithmic_share_of_half;
    /* The half angle's offset grows by this share of the highlight's width, since a matte material has no
     * finer detail at the mirror direction than elsewhere. */
    float highlight_share;

    brdf_term_prior base, narrow, wide;
    float lobe_freedom; /* those priors are Student's t, with so many degrees of freedom */
    float base_cosine_offset, narrowing_offset; /* the c and the n of lobes.c */
    float misfit; /* of a real material from its lobes in one cell; it sets the samples against the priors */
    /* A material of little contrast departs little. The misfit, and the parts' deviations, go as these powers
     * of it. */
    float misfit_per_contrast, parts_per_contrast;
    /* Under this contrast, as of a white standard, the misfit falls faster. Otherwise the lobes keep a
     * highlight that the parts must cancel, which leaves a dimple. */
    float flat_contrast;
    float
        misfit_per_miss; /* the misfit is at most so many times what the fitted lobes miss many samples by */
    /* A reading further below or above the lobes counts less than its square, so a dropout does not bend
     * them. */
    float outlying_below, outlying_above;

    brdf_part_prior parts[BRDF_PART_COUNT];
    brdf_learning rough, optical; /* for the two kinds of explanation */
    /* Grazing light is reflected white, so a trend in hue fades past the lowest samples: to half, this far
     * along BRDF_PLACE_GRAZING. */
    float hue_fading_depth;
    /* Toward the horizon, real materials change in ways that no sample above it foretells. This deviation is
     * added beyond the lowest sample, and is half reached so far beyond it, in cosine. */
    float horizon_doubt, horizon_onset;

    /* Neighbouring samples share part of their error, from stray light, alignment or calibration, and no
     * number of them averages that away. This is its variance, as a share of the noise's. */
    float shared_error;
    /* Most of an instrument's error of aim is common to a cell, and so is hidden in the fit. This factor
     * restores it, and keeps the highlights of imaging instruments from ringing between their incidences. */
    float shared_aim;
    /* Student's t (Lange, Little and Taylor 1989) with these degrees of freedom gives outliers little weight.
     * A reading far below the fit is most often a dropout or a shadow, and one far above it the top of a
     * highlight, which is real. */
    float freedom_below, freedom_above;
    /* Errors under these are no outliers however clean the rest is: from the lobes alone, and from a full
     * fit. */
    float lobes_error, spline_error;
} brdf_prior;

extern const brdf_prior brdf_calibrated_prior;

#endif

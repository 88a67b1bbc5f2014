/* Which planes and incidences get a lobe, and where data support each. All angles are in degrees. */
#include "common/memory.h"
#include "report/lobe_rows.h"

enum { LEAST_LOBES = 4, MOST_LOBES = BRDF_MOST_INCIDENCES + 2, ENOUGH_POINTS = 24 };

/* A turntable in steps of 15 degrees; and the lobes of all planes, which bounds the page's size. */
enum { MOST_PLANES = 24, MOST_LOBES_IN_ALL = 240 };

/* Lobes are also predicted at incidences up to the first, which are the second or more from any other. */
enum { LAST_PREDICTED = 80, LEAST_GAP = 8 };

/* Samples this near the plane support its curve, for a margin around each, and across two steps of a coarse
 * scan. */
#define SUPPORT_TOLERANCE 5.05
#define SUPPORT_MARGIN 1.0
#define SUPPORT_STEP 20.5

static const double usual_incidences[LEAST_LOBES] = {15, 35, 55, 75};

typedef struct lobe {
    double theta_i;
    const brdf_incidence *measured; /* or NULL */
} lobe;

/* Points off the plane are not on its curve, so the tolerance widens only to find more of too few. */
static void choose_tolerance(brdf_plane *cut) {
    static const double tolerances[] = {0.5, 2, 5};
    const brdf_incidences *incidences = &cut->subject->incidences;
    size_t most = 0;
    cut->tolerance = tolerances[0];
    for (size_t t = 0; t < BRDF_COUNT(tolerances) && most < ENOUGH_POINTS; t++) {
        const brdf_plane wider = {cut->subject, cut->azimuth, tolerances[t]};
        size_t count = 0;
        for (int k = 0; k < incidences->count; k++)
            count += brdf_count_in_plane(&wider, &incidences->at[k]);
        if (count > most) {
            most = count;
            *cut = wider;
        }
    }
}

/* The incidence that is furthest from those of the lobes and the samples, and how far that is. */
static double find_widest_gap(const brdf_incidences *incidences, const lobe *lobes, int count, double *gap) {
    double widest = 0;
    *gap = 0;
    for (int angle = LAST_PREDICTED; angle >= 0; angle -= BRDF_CURVE_STEP) {
        double distance = INFINITY;
        for (int k = 0; k < count; k++)
            distance = fmin(distance, fabs(angle - lobes[k].theta_i));
        for (const brdf_incidence *at = incidences->at; at < incidences->at + incidences->count; at++)
            distance = fmin(distance, fmax(at->least - angle, angle - at->most));
        /* Of equal gaps, the one nearest 45 degrees says most about a picture. */
        if (distance > *gap || (distance == *gap && abs(angle - 45) < fabs(widest - 45))) {
            *gap = distance;
            widest = angle;
        }
    }
    return widest;
}

static int compare_lobes(const void *a, const void *b) {
    const double first = ((const lobe *)a)->theta_i, second = ((const lobe *)b)->theta_i;
    return (first > second) - (first < second);
}

/* The measured incidences, and the two widest gaps that they leave. */
static int choose_lobes(const brdf_incidences *incidences, lobe lobes[MOST_LOBES]) {
    if (!incidences->count) {
        for (int k = 0; k < LEAST_LOBES; k++)
            lobes[k] = (lobe){usual_incidences[k], NULL};
        return LEAST_LOBES;
    }
    int count = 0;
    for (; count < incidences->count; count++)
        lobes[count] = (lobe){incidences->at[count].degrees, &incidences->at[count]};
    while (count < incidences->count + 2 || count < LEAST_LOBES) {
        double gap, angle = find_widest_gap(incidences, lobes, count, &gap);
        if (gap < LEAST_GAP)
            break;
        lobes[count++] = (lobe){angle, NULL};
    }
    qsort(lobes, (size_t)count, sizeof *lobes, compare_lobes);
    return count;
}

/* For each whole degree of theta_o from -90, the least and the greatest angle near it that has data. */
typedef struct support {
    struct {
        bool any;
        double least, most;
    } near[181];
} support;

static void add_support(support *found, double angle) {
    const long k = lround(angle) + 90;
    found->near[k].least = found->near[k].any ? fmin(found->near[k].least, angle) : angle;
    found->near[k].most = found->near[k].any ? fmax(found->near[k].most, angle) : angle;
    found->near[k].any = true;
}

static void find_support(const brdf_plane *cut, const lobe *shown, support *found) {
    const brdf_source *source = cut->subject->source;
    const brdf_plane wide = {cut->subject, cut->azimuth, SUPPORT_TOLERANCE};
    const vec3 wi = vec3_from_angles(radians(shown->theta_i), radians(cut->azimuth));
    vec3 wo;
    for (size_t k = 0; shown->measured && k < shown->measured->count; k++)
        if (brdf_place_in_plane(&wide, shown->measured, shown->measured->samples[k], &wo))
            add_support(found, brdf_angle_in_plane(wo));
    float rgb[3];
    for (int angle = -BRDF_LAST_VIEW; !source->samples && angle <= BRDF_LAST_VIEW; angle++)
        if (brdf_source_value(source, wi, vec3_from_angles(radians(-angle), radians(cut->azimuth)), rgb))
            add_support(found, angle);
}

/* The spans of theta_o in which the curve is no extrapolation. Null without a source. */
static json_t *describe_support(const brdf_plane *cut, const lobe *shown) {
    if (!cut->subject->source)
        return json_null();
    support found = {0};
    find_support(cut, shown, &found);
    const double widest = cut->subject->source->samples ? SUPPORT_STEP : 2 * SUPPORT_MARGIN;
    json_t *spans = json_array();
    for (size_t first = 0, last = 0; first < BRDF_COUNT(found.near); first = ++last) {
        if (!found.near[first].any)
            continue;
        for (size_t next = first + 1; next < BRDF_COUNT(found.near); next++)
            if (found.near[next].any && found.near[next].least - found.near[last].most <= widest)
                last = next;
        append_item(&spans, json_pack("[ff]", fmax(found.near[first].least - SUPPORT_MARGIN, -90),
                                      fmin(found.near[last].most + SUPPORT_MARGIN, 90)));
    }
    return spans;
}

static json_t *describe_lobe(const brdf_plane *cut, const lobe *shown, size_t most_rows) {
    const brdf_subject *subject = cut->subject;
    const brdf_incidence *measured = shown->measured;
    const bool of_function = subject->source && !subject->source->samples;
    json_t *gaps = of_function || measured
                       ? brdf_report_gaps(subject, radians(shown->theta_i), radians(cut->azimuth),
                                          measured && measured->in_plane)
                       : json_null();
    /* clang-format off */
    return json_pack("{sf so so sI so so sI so}",
        "theta", shown->theta_i,
        "supported", describe_support(cut, shown),
        "points", of_function ? brdf_trace_source(cut, shown->theta_i) : brdf_list_samples(cut, measured, most_rows),
        "inPlane", (json_int_t)brdf_count_in_plane(cut, measured),
        "curve", brdf_trace_fit(cut, shown->theta_i),
        "directions", brdf_list_directions(cut, measured),
        "lit", (json_int_t)brdf_count_lit(cut, measured),
        "gaps", gaps);
    /* clang-format on */
}

static json_t *describe_plane(const brdf_plane *cut, size_t most_rows) {
    lobe lobes[MOST_LOBES];
    json_t *list = json_array();
    for (int k = 0, count = choose_lobes(&cut->subject->incidences, lobes); k < count; k++)
        append_item(&list, describe_lobe(cut, &lobes[k], most_rows));
    return json_pack("{sf sf so}", "azimuth", cut->azimuth, "tolerance", cut->tolerance, "lobes", list);
}

static double azimuth_of_light(const brdf_sample *sample) {
    return brdf_azimuth_in_degrees(vec3_load(sample->wi));
}

/* The azimuth of a sample's light whose plane is nearest to that of `wanted`, if one is within 45 degrees. */
static double nearest_measured_azimuth(const brdf_incidences *incidences, double wanted) {
    double nearest = wanted, least = 45;
    for (const brdf_incidence *at = incidences->at; at < incidences->at + incidences->count; at++)
        for (size_t k = 0; at->degrees >= 1 && k < at->count; k++) {
            const double azimuth = azimuth_of_light(at->samples[k]);
            const double apart = fabs(remainder(azimuth - wanted, 180));
            if (apart < least - 0.01) {
                least = apart;
                nearest = azimuth;
            }
        }
    return nearest;
}

static int compare_planes(const void *a, const void *b) {
    const double first = ((const brdf_plane *)a)->azimuth, second = ((const brdf_plane *)b)->azimuth;
    return (first > second) - (first < second);
}

/* Appends the other azimuths at which the light stood, unless they are too many. Returns the new count. */
static int add_other_planes(brdf_plane planes[MOST_PLANES], int given) {
    const brdf_incidences *incidences = &planes->subject->incidences;
    int count = given;
    for (const brdf_incidence *at = incidences->at; at < incidences->at + incidences->count; at++)
        for (size_t k = 0; at->degrees >= 1 && k < at->count; k++) {
            const double azimuth = azimuth_of_light(at->samples[k]);
            bool is_new = true;
            for (int p = 0; p < count && is_new; p++)
                is_new = fabs(remainder(azimuth - planes[p].azimuth, 360)) > 0.5;
            if (is_new && (count == MOST_PLANES || (count + 1) * incidences->count > MOST_LOBES_IN_ALL))
                return given;
            if (is_new)
                planes[count++] = (brdf_plane){.subject = planes->subject, .azimuth = azimuth};
        }
    qsort(planes + given, (size_t)(count - given), sizeof *planes, compare_planes);
    return count;
}

/* One plane; or those along and across the axis, and then the others that were measured. */
static int choose_planes(const brdf_subject *subject, brdf_plane planes[MOST_PLANES]) {
    const double axis = json_number_value(json_object_get(subject->material->report, "anisotropy_axis"));
    planes[0] = planes[1] = (brdf_plane){.subject = subject};
    if (subject->isotropic)
        return 1;
    for (int k = 0; k < 2; k++)
        planes[k].azimuth = nearest_measured_azimuth(&subject->incidences, fmod(axis + 90 * k, 180));
    return add_other_planes(planes, 2);
}

json_t *brdf_report_planes(const brdf_subject *subject) {
    brdf_plane planes[MOST_PLANES];
    const int count = choose_planes(subject, planes);
    for (int k = 0; k < count; k++)
        choose_tolerance(&planes[k]);
    const size_t most_rows = brdf_most_rows_of_a_lobe(planes, count);
    json_t *list = json_array();
    for (int k = 0; k < count; k++)
        append_item(&list, describe_plane(&planes[k], most_rows));
    return list;
}

/* A known material is written in a random angle system, quantity, shape and spelling. It reads right with no
 * doubt, or else with its first suggestion. BRDF_TABLE_SEEDS="FIRST COUNT" tries other seeds. */
#include "tests/tables/paint.h"

#include <stdio.h>

#define DEGREE BRDF_RADIANS_PER_DEGREE
#define PICK(seed, array) (&(array)[random_bits(seed) % BRDF_COUNT(array)])

typedef enum written_angle {
    INCIDENCE,
    VIEW,
    TURN,
    TURN_FROM_MIRROR,
    PHASE,
    LIGHT_ELEVATION,
    VIEW_ELEVATION,
    VIEW_FROM_BELOW,
    TOWARD_NORMAL,
    FROM_NORMAL,
    BETA,
    FROM_BEAM,
    OTHER_SIDE,
    THETA_H,
    THETA_D,
    PHI_D,
    NO_ANGLE
} written_angle;

typedef enum scan { HEMISPHERES, PLANES, SWINGING_LAMP, AT_THE_LIGHT } scan;

/* Each has spellings that say what it is, and others that say nothing or mislead. */
typedef struct angle_system {
    scan scan;
    written_angle angles[3];
    const char *spellings[4];
} angle_system;

static const angle_system SYSTEMS[] = {
    {HEMISPHERES,
     {INCIDENCE, VIEW, TURN},
     {"SZA,VZA,RAA", "Lamp (deg),Camera (deg),Azimuth", "tilt,arm,turn", "ti,tr,pr"}},
    {HEMISPHERES,
     {INCIDENCE, VIEW, TURN_FROM_MIRROR},
     {"AOI,VZA,Azimuth from specular", "SZA,VZA,RAA", "theta_i,theta_s,phi_s", "AOI,arm,turn"}},
    {HEMISPHERES,
     {INCIDENCE, VIEW, PHASE},
     {"incidence,emission,phase", "i,e,g", "Incidence angle,Emergence angle,Phase angle", "AOI,VZA,opening"}},
    {HEMISPHERES,
     {LIGHT_ELEVATION, VIEW_ELEVATION, TURN},
     {"Sun elevation,View elevation,RAA", "theta_i,theta_o,phi_o", "AOI,Detector angle,Azimuth",
      "Light angle,View angle,phi"}},
    {HEMISPHERES,
     {INCIDENCE, VIEW_FROM_BELOW, TURN_FROM_MIRROR},
     {"SZA,VZA,VAA", "theta_i,theta_o,phi_o", "Solar zenith,View zenith,RAA", "AOI,Sensor zenith,Azimuth"}},
    {HEMISPHERES,
     {THETA_H, THETA_D, PHI_D},
     {"theta_h,theta_d,phi_d", "θh,θd,φd", "Half angle,Difference angle,phi_diff", "u,v,w"}},
    {PLANES,
     {INCIDENCE, VIEW, NO_ANGLE},
     {"AOI,Scatter angle", "theta_i,theta_r", "Incidence,Angle", "AOI,Motor"}},
    {PLANES,
     {INCIDENCE, OTHER_SIDE, NO_ANGLE},
     {"AOI,Scatter angle", "SZA,VZA", "Incidence,Angle", "AOI,Motor"}},
    {PLANES,
     {INCIDENCE, TOWARD_NORMAL, NO_ANGLE},
     {"AOI,Aspecular", "AOI,Aspecular angle", "AOI,Angle from specular", "AOI,Detector angle"}},
    {PLANES,
     {INCIDENCE, FROM_NORMAL, NO_ANGLE},
     {"AOI,Off-specular angle", "AOI,Scatter angle", "Incidence,Angle", "AOI,Motor"}},
    {PLANES,
     {INCIDENCE, BETA, NO_ANGLE},
     {"AOI,beta-beta0", "AOI,β − β0", "AOI,sin(θs)-sin(θi)", "AOI,offset"}},
    {PLANES,
     {INCIDENCE, FROM_BEAM, NO_ANGLE},
     {"AOI,from_beam", "AOI,Detector angle", "AOI,Arm", "Incidence,Angle"}},
    {SWINGING_LAMP,
     {INCIDENCE, VIEW, NO_ANGLE},
     {"theta_i,theta_o", "Lamp angle,Detector angle", "AOI,VZA", "Source (deg),Receiver (deg)"}},
    {AT_THE_LIGHT,
     {INCIDENCE, NO_ANGLE, NO_ANGLE},
     {"AOI", "Incidence angle", "theta_i", "Angle of incidence"}}};

typedef struct quantity {
    const char *name;
    double factor, per_decade;
    bool has_light_cosine, has_view_cosine;
} quantity;

static const quantity QUANTITIES[] = {{"BRDF", .factor = 1},
                                      {"BSDF [1/sr]", .factor = 1},
                                      {"BRF", .factor = M_PI},
                                      {"Reflectance", .factor = M_PI},
                                      {"Reflectance (%)", .factor = 100 * M_PI},
                                      {"value", .factor = 100 * M_PI},
                                      {"BRDF x 1000", .factor = 1000},
                                      {"BRDF (dB)", 1, .per_decade = 10},
                                      {"log BRDF", 1, .per_decade = 1},
                                      {"I/F", M_PI, .has_light_cosine = true},
                                      {"RADF", M_PI, .has_light_cosine = true},
                                      {"BRDF*cos(theta_i)", 1, .has_light_cosine = true},
                                      {"BRDF (cosine corrected)", 1, .has_view_cosine = true}};

typedef enum shape { LONG, BLOCKS, WITH_LOG, SHAPE_COUNT } shape;

typedef struct table {
    uint64_t seed;
    const angle_system *system;
    const quantity *quantity;
    brdf_source *material;
    shape shape;
    char delimiter;
    brdf_buffer text;
    size_t rows;
} table;

static const double NOISE = 0.02;

static double written(written_angle angle, double theta_i, double theta_o, double phi) {
    vec3 wi = at_degrees(theta_i, 0), wo = at_degrees(theta_o, phi), half = vec3_unit(vec3_add(wi, wo));
    vec3 across = vec3_unit(vec3_cross((vec3){0, 0, 1}, half));
    double phase = atan2((double)vec3_length(vec3_cross(wi, wo)), (double)vec3_dot(wi, wo)) / DEGREE;
    const double all[] = {
        theta_i,
        theta_o,
        phi,
        180 - phi,
        phase,
        90 - theta_i,
        90 - theta_o,
        180 - theta_o,
        theta_i - theta_o,
        theta_o - theta_i,
        sin(theta_o * DEGREE) - sin(theta_i * DEGREE),
        theta_o + theta_i,
        -theta_o,
        atan2((double)hypotf(half.x, half.y), (double)half.z) / DEGREE,
        phase / 2,
        atan2((double)vec3_dot(wi, across), (double)vec3_dot(wi, vec3_cross(across, half))) / DEGREE};
    return all[angle];
}

static void add_reading(table *t, double theta_i, double theta_o, double phi) {
    vec3 wi = at_degrees(theta_i, 0), wo = at_degrees(theta_o, phi);
    const quantity *q = t->quantity;
    double value = red_at(t->material, wi, wo) * q->factor * (1 + NOISE * (2 * random_float(&t->seed) - 1)) *
                   (q->has_light_cosine ? wi.z : 1) * (q->has_view_cosine ? wo.z : 1);
    if (t->shape == WITH_LOG)
        brdf_buffer_print(&t->text, "%zu%c%.1f%c", t->rows + 1, t->delimiter, 21 + 0.003 * (double)t->rows,
                          t->delimiter);
    for (int k = t->shape == BLOCKS ? 1 : 0; k < 3 && t->system->angles[k] != NO_ANGLE; k++)
        brdf_buffer_print(&t->text, "%.5f%c", written(t->system->angles[k], theta_i, theta_o, phi),
                          t->delimiter);
    brdf_buffer_print(&t->text, "%.6g\n", q->per_decade > 0 ? q->per_decade * log10(value) : value);
    t->rows++;
}

static void add_header(table *t, const char *names) {
    char header[200];
    brdf_format(header, sizeof header, "%s%s,%s\n", t->shape == WITH_LOG ? "No,Sample temperature," : "",
                names, t->quantity->name);
    for (char *comma; t->delimiter != ',' && (comma = strchr(header, ','));)
        *comma = t->delimiter;
    brdf_buffer_print(&t->text, "%s", header);
}

static void write_table(table *t) {
    const char *names = *PICK(&t->seed, t->system->spellings);
    scan kind = t->system->scan;
    t->shape = (shape)(random_bits(&t->seed) % SHAPE_COUNT);
    t->delimiter = ",;\t"[random_bits(&t->seed) % 3];
    if (t->shape == BLOCKS && (t->system->angles[0] != INCIDENCE || kind >= SWINGING_LAMP))
        t->shape = LONG;
    int first = 8 + (int)(random_bits(&t->seed) % 12), apart = 17 + (int)(random_bits(&t->seed) % 8),
        step = 4 + (int)(random_bits(&t->seed) % 4);
    for (int fixed = first; fixed < (kind == AT_THE_LIGHT ? first + 1 : 70); fixed += apart) {
        if (t->shape == BLOCKS)
            brdf_buffer_print(&t->text, "# AOI = %d\n", fixed);
        if (t->shape == BLOCKS || fixed == first)
            add_header(t, t->shape == BLOCKS ? strchr(names, ',') + 1 : names);
        for (int moving = kind == PLANES || kind == SWINGING_LAMP ? -78 : 2; moving < 80;
             moving += kind == HEMISPHERES ? 2 * step : step)
            if (kind == HEMISPHERES)
                for (int phi = 0; phi <= 180; phi += 30)
                    add_reading(t, fixed, moving, phi);
            else
                add_reading(t, kind == PLANES ? fixed : moving, kind == SWINGING_LAMP ? fixed : moving,
                            kind == AT_THE_LIGHT ? 0 : 180);
    }
    brdf_buffer_add(&t->text, "", 1);
}

static bool is_right(const table *t, const brdf_source *source) {
    bool agrees = source && source->sample_count == t->rows;
    for (size_t k = 0; agrees && k < source->sample_count; k++) {
        const brdf_sample *s = &source->samples[k];
        agrees =
            fabs(s->value[0] / red_at(t->material, vec3_load(s->wi), vec3_load(s->wo)) - 1.0) < 1.5 * NOISE;
    }
    return agrees;
}

static bool reads_right(uint64_t seed) {
    table t = {.seed = seed};
    char model[100];
    brdf_format(model, sizeof model, "ggx:ax=%.3f,f0=%.3f,kd=%.3f", 0.08 + 0.25 * random_float(&t.seed),
                0.04 + 0.2 * random_float(&t.seed), 0.08 + 0.4 * random_float(&t.seed));
    t.material = open_source(model);
    t.system = PICK(&t.seed, SYSTEMS);
    /* Where the two cosines are the same, nothing tells which one the values hold, or whether any. */
    do
        t.quantity = PICK(&t.seed, QUANTITIES);
    while (t.system->scan == AT_THE_LIGHT && t.quantity->has_view_cosine);
    write_table(&t);
    const char *message = advice_on(t.text.bytes);
    brdf_error error = {0};
    brdf_source *source = *message ? follow_advice(t.text.bytes, message, &error) : parse_text(t.text.bytes);
    bool right = is_right(&t, source);
    if (!right)
        printf("seed %llu, system %td, %s:\n%.160s\n%s\n\n", (unsigned long long)seed, t.system - SYSTEMS,
               model, t.text.bytes, message);
    brdf_source_free(source);
    brdf_source_free(t.material);
    brdf_buffer_release(&t.text);
    return right;
}

TEST(a_table_reads_right_by_itself_or_with_its_first_suggestion) {
    char *seeds = getenv("BRDF_TABLE_SEEDS");
    uint64_t first = seeds ? strtoull(seeds, &seeds, 10) : 0, count = seeds ? strtoull(seeds, NULL, 10) : 150;
    size_t wrong = 0;
    for (uint64_t seed = first; seed < first + count; seed++)
        wrong += !reads_right(seed);
    assert_int_equal(wrong, 0);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_table_reads_right_by_itself_or_with_its_first_suggestion)};
    return RUN_TESTS(cases);
}

#include "factorize/fit/fit_settings.h"

#include "common/error.h"
#include "common/names.h"
#include "factorize/analysis/floor.h"
#include "material/material.h"

#include <string.h>

enum { FINE_BYTES = 32768, COMPACT_BYTES = 2700, LEAST_BYTES = 4 * BRDF_TEXEL_BYTES };
enum { LEAST_DRAWN = 100000, MOST_DRAWN = 1000000, DRAWN_PER_TEXEL = 27 };

/* With eight, a frame takes about twice as long as with the classic layout. */
enum { QUICKLY_DRAWN_MAPS = 6 };

/* Even a fit with no smoothing needs a trace of it, to fill the texels that no sample touches. */
#define LEAST_SMOOTHNESS 1e-6
#define MOST_SMOOTHNESS 1e9

static const struct named_layout {
    const char *name, *factors;
    size_t bytes;
    bool grows; /* to a larger max_bytes */
    int most_maps;
} named_layouts[] = {{"auto", NULL, FINE_BYTES, true, BRDF_MAX_MAPS},
                     {"classic", "p:32,q:64", FINE_BYTES, false, 2},
                     {"fine", NULL, FINE_BYTES, false, QUICKLY_DRAWN_MAPS},
                     {"compact", NULL, COMPACT_BYTES, false, QUICKLY_DRAWN_MAPS}};

static bool plan_named(brdf_fit_settings *plan, const struct named_layout *named, size_t max_bytes,
                       brdf_error *error) {
    size_t bytes = max_bytes && (named->grows || max_bytes < named->bytes) ? max_bytes : named->bytes;
    plan->name = named->name;
    plan->texels =
        bytes / BRDF_TEXEL_BYTES < BRDF_MAX_MAP_TEXELS ? bytes / BRDF_TEXEL_BYTES : BRDF_MAX_MAP_TEXELS;
    plan->most_maps = named->most_maps;
    plan->has_offset = !named->factors;
    if (named->factors && !brdf_layout_parse(named->factors, &plan->layout, error))
        return false;
    if (brdf_layout_texels(&plan->layout) > plan->texels)
        brdf_layout_resize(&plan->layout, plan->texels);
    return true;
}

static bool plan_typed(brdf_fit_settings *plan, const char *text, brdf_error *error) {
    plan->name = "custom";
    plan->has_offset = true;
    if (brdf_layout_parse(text, &plan->layout, error)) {
        plan->texels = brdf_layout_texels(&plan->layout);
        return true;
    }
    if (strpbrk(text, ":,@-"))
        return false;
    const char *nearest = brdf_nearest_name(BRDF_NAMES(named_layouts), text);
    if (nearest)
        return BRDF_BAD_ARGUMENT(error, "unknown layout '%.60s'; did you mean '%s'?", text, nearest);
    return BRDF_BAD_ARGUMENT(error,
                             "unknown layout '%.60s'; use auto, classic, fine, compact, or factors such as "
                             "half:64,half-low:32x16",
                             text);
}

bool brdf_fit_settings_create(brdf_fit_settings *plan, const brdf_fit_options *options, bool scattered,
                              brdf_error *error) {
    *plan = (brdf_fit_settings){0};
    const char *text = options->layout ? options->layout : "auto";
    int row = brdf_find_name(BRDF_NAMES(named_layouts), text, "layout", NULL);
    if (!(row < 0 ? plan_typed(plan, text, error)
                  : plan_named(plan, &named_layouts[row], options->max_bytes, error)))
        return false;
    size_t needed = plan->layout.count ? brdf_layout_texels(&plan->layout) * BRDF_TEXEL_BYTES : LEAST_BYTES;
    if (options->max_bytes && needed > options->max_bytes)
        return BRDF_BAD_ARGUMENT(error, "the layout needs %zu bytes, and at most %zu are allowed", needed,
                                 options->max_bytes);
    if (options->smoothness != BRDF_NO_SMOOTHING &&
        !(options->smoothness >= 0 && options->smoothness <= MOST_SMOOTHNESS))
        return BRDF_BAD_ARGUMENT(error, "a smoothness of %g is outside the limits, 0 to %g",
                                 options->smoothness, MOST_SMOOTHNESS);
    if (options->samples > BRDF_MAX_SAMPLES)
        return BRDF_BAD_ARGUMENT(error, "%zu samples: the limit is %d", options->samples, BRDF_MAX_SAMPLES);
    if (!brdf_check_floor(options->floor, error))
        return false;
    plan->smoothness = options->smoothness == 0 ? 0 : (float)fmax(options->smoothness, LEAST_SMOOTHNESS);
    size_t drawn = DRAWN_PER_TEXEL * plan->texels;
    drawn = drawn < LEAST_DRAWN ? LEAST_DRAWN : drawn > MOST_DRAWN ? MOST_DRAWN : drawn;
    plan->completed_samples = drawn / 2; /* it has no noise and no fine detail */
    plan->samples = options->samples ? options->samples : scattered ? BRDF_MAX_SAMPLES : drawn;
    return true;
}

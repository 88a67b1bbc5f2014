#include "factorize/fit/starting_layouts.h"

#include "common/memory.h"

/* On average; a smaller budget gets fewer maps. */
enum { LEAST_MAP_TEXELS = 12 };

#define SYMMETRIC_LOBE(size) "along-across:" size "@6,radius-bearing:20x10@-0.5/0,"
#define ANY_LOBE(size) "q:" size "@6,p:16@-0.3,"
#define ROUND_LOBE "half:100@10,radius:24@-0.4,"
#define FRESNEL "difference:30@-0.3"

/* The maps are in falling order of use. Of their sizes only the proportions hold. */
static const struct start {
    bool isotropic;
    unsigned situations;
    const char *factors;
} starts[] = {
    {true, BRDF_LARGE_BUDGET,
     "half-low:43x34@3/-0.4,half-difference:45x28@2/-0.2,half-high:45x24@2/-0.4,half-orbit:32x20@1.3/-0.5,"
     "low-difference:24x28@-0.4/0,low-orbit:20@-0.6,half:225@1,difference-high:20@-0.3/-0.6"},
    {true, BRDF_SMALL_BUDGET,
     "half-difference:12x13@2/-0.2,half-low:14x10@4/-0.5,half:45@1,half-high:10x7@2/-0.4,low-high:6x4@-0.5"},
    {true, BRDF_SMALL_BUDGET,
     "half-low:16x11@8/-0.5,half-difference:9x12@2/-0.2,half:45@3,half-orbit:10x6@5/0,half-high:8x6@3/"
     "-0.4"},

    /* Rings, edges or a narrow peak about the light or the mirror direction, the latter by either measure. */
    {true, BRDF_SHARP_PROFILE,
     "half:500@12,difference:500@12,half-difference:24x16@6/0,difference-low:24x12@12/-0.4,half-low:24x12@6/"
     "-0.4,low-high:10@-0.4"},
    {true, BRDF_SHARP_PROFILE,
     "beta:700@12,difference:300@8,beta-low:28x12@6/-0.4,beta-difference:20x14@6/0,difference-low:20x10@8/"
     "-0.4,low-high:12@-0.4"},

    /* A microfacet lobe, D(h) G(wi) G(wo) F(theta_d): along the tangent, or at any angle to it. */
    {false, BRDF_LARGE_BUDGET | BRDF_SMALL_BUDGET,
     "along-across:62@8,radius-bearing:40x20@-0.5/0,difference:80@-0.3"},
    {false, BRDF_LARGE_BUDGET | BRDF_SMALL_BUDGET, "q:63@8,p:31@-0.3,half-difference:16x24@4/0"},

    /* The same, times what a measured material adds. */
    {false, BRDF_LARGE_BUDGET | BRDF_SMALL_BUDGET,
     "along-across:36@8,half-difference:24x32@8/0,radius-bearing:24x12@-0.3/0,half-low:24x32@8/-0.3,"
     "half-high:24x24@8/-0.3"},
    {false, BRDF_LARGE_BUDGET,
     "q:45@8,half-difference:24x32@8/0,p:25,half-low:24x32@8/-0.3,half-high:24x24@8/-0.3"},

    /* A lobe over a base that is not constant: where the one gives way to the other moves with the angles. */
    {false, BRDF_LARGE_BUDGET,
     "along-across:40@8,along-difference:32x16@8/0,across-difference:32x16@8/0,along-low:32x16@8/-0.4,"
     "across-low:32x16@8/-0.4,radius-bearing:24x8@-0.4/0"},

    /* A lobe under a coat, and two lobes. */
    {false, BRDF_SYMMETRIC_SUM, SYMMETRIC_LOBE("42") FRESNEL ",+" ROUND_LOBE FRESNEL},
    {false, BRDF_SYMMETRIC_SUM,
     SYMMETRIC_LOBE("34") FRESNEL ",+" SYMMETRIC_LOBE("34") "difference-high:24x8@-0.3"},
    {false, BRDF_ANY_SUM, ANY_LOBE("42") FRESNEL ",+" ROUND_LOBE FRESNEL},
    {false, BRDF_ANY_SUM, ANY_LOBE("34") FRESNEL ",+" ANY_LOBE("34") FRESNEL},
};

int brdf_find_starts(bool isotropic, brdf_situation situation, size_t texels, int most_maps,
                     brdf_layout layouts[BRDF_MAX_STARTS]) {
    int count = 0;
    for (const struct start *start = starts; start < starts + BRDF_COUNT(starts); start++) {
        brdf_layout *layout = &layouts[count];
        if (start->isotropic != isotropic || !(start->situations & situation) ||
            !brdf_layout_parse(start->factors, layout, NULL))
            continue;
        while (layout->count > most_maps ||
               (layout->count > 1 && (size_t)layout->count * LEAST_MAP_TEXELS > texels))
            layout->count--;
        brdf_layout_resize(layout, texels);
        count++;
    }
    return count;
}

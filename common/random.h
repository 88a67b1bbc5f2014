/* Seeded random numbers: SplitMix64 (Steele, Lea and Flood 2014). Any integer is a good seed, so parallel
 * work seeds one generator per item and does not depend on the thread count. */
#ifndef BRDF_COMMON_RANDOM_H
#define BRDF_COMMON_RANDOM_H

#include <stdint.h>

static inline uint64_t random_bits(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Uniform in [0, 1). */
static inline float random_float(uint64_t *state) {
    return (float)(int32_t)(random_bits(state) >> 40) * 0x1p-24f;
}

#endif

/* Choosing a kernel and its methods at run time. */
#include "render/pipeline/frame.h"

#include "common/error.h"

extern const brdf_kernel brdf_scalar_kernel, brdf_avx2_kernel, brdf_avx512_kernel, brdf_neon_kernel;

static int find_argument(brdf_names names, const char *name, const char *what, brdf_error *error) {
    int row = brdf_find_name(names, name, what, error);
    if (row < 0 && error)
        error->status = BRDF_ERROR_ARGUMENT;
    return row;
}

const brdf_kernel *brdf_find_kernel(const char *name, brdf_error *error) {
    const brdf_kernel *avx512 = NULL, *avx2 = NULL, *neon = NULL;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi"))
        avx2 = &brdf_avx2_kernel;
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        avx512 = &brdf_avx512_kernel;
#elif defined(__aarch64__)
    neon = &brdf_neon_kernel;
#endif
    const struct {
        const char *name;
        const brdf_kernel *kernel;
    } widest_first[] = {{"avx512", avx512}, {"avx2", avx2}, {"neon", neon}, {"scalar", &brdf_scalar_kernel}};
    int row = name ? find_argument(BRDF_NAMES(widest_first), name, "kernel", error) : 0;
    if (row < 0)
        return NULL;
    while (!name && !widest_first[row].kernel)
        row++;
    if (!widest_first[row].kernel)
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "this processor cannot run the %s kernel", name);
    return widest_first[row].kernel;
}

const brdf_span_method *brdf_find_span_method(const brdf_names *methods, const char *name, const char *what,
                                              brdf_error *error) {
    int row = name ? find_argument(*methods, name, what, error) : 0;
    return row < 0 ? NULL : (const brdf_span_method *)methods->rows + row;
}

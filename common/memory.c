#include "common/memory.h"

#include "common/error.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void brdf_set_memory_error(brdf_error *error) {
    brdf_set_error(error, BRDF_ERROR_MEMORY, NULL, 0, "out of memory");
}

static void *checked(void *block, brdf_error *error) {
    if (!block)
        brdf_set_memory_error(error);
    return block;
}

/* Faulting a large block in by ordinary pages can take longer than filling it. The system may decline. */
static void *in_huge_pages(char *block, size_t bytes) {
    size_t head = (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE) % HUGE_PAGE;
    if (block && bytes >= head + HUGE_PAGE)
        madvise(block + head, (bytes - head) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return block;
}

static bool fits(size_t count, size_t size) {
    return !size || count <= PTRDIFF_MAX / 2 / size;
}

void *brdf_allocate(size_t count, size_t size, brdf_error *error) {
    void *block = fits(count, size) ? calloc(count ? count : 1, size ? size : 1) : NULL;
    return checked(in_huge_pages(block, count * size), error);
}

void *brdf_allocate_aligned(size_t count, size_t size, brdf_error *error) {
    size_t lines = count * size / CACHE_LINE + 1;
    void *block = fits(count, size) ? aligned_alloc(CACHE_LINE, lines * CACHE_LINE) : NULL;
    return checked(in_huge_pages(block, count * size), error);
}

bool brdf_reserve(void *pointer_to_array, size_t *capacity, size_t needed, size_t size, brdf_error *error) {
    if (needed <= *capacity)
        return true;
    size_t grown = *capacity + *capacity / 2 + 16;
    if (grown < needed)
        grown = needed;
    void *array;
    memcpy(&array, pointer_to_array, sizeof array);
    void *moved = checked(fits(grown, size) ? realloc(array, grown * size) : NULL, error);
    if (!moved)
        return false;
    memcpy(pointer_to_array, &moved, sizeof moved);
    *capacity = grown;
    return true;
}

char *brdf_copy_string(const char *text, brdf_error *error) {
    size_t size = strlen(text) + 1;
    char *copy = brdf_allocate(size, 1, error);
    return copy ? memcpy(copy, text, size) : NULL;
}

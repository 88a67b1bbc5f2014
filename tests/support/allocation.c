/* The linker sends the library's allocations here (--wrap), so the product needs no hook for tests. */
#include "tests/support/support.h"

#include <stdatomic.h>

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *real_aligned_alloc(size_t alignment, size_t size) __asm__("__real_aligned_alloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *block, size_t size) __asm__("__wrap_realloc");
void *failing_aligned_alloc(size_t alignment, size_t size) __asm__("__wrap_aligned_alloc");

/* The allocation that takes this from 1 to 0 fails. */
static atomic_long countdown;

static bool fails(void) {
    return atomic_fetch_sub(&countdown, 1) == 1;
}

void *failing_calloc(size_t count, size_t size) {
    return fails() ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *block, size_t size) {
    return fails() ? NULL : real_realloc(block, size);
}

void *failing_aligned_alloc(size_t alignment, size_t size) {
    return fails() ? NULL : real_aligned_alloc(alignment, size);
}

void fail_each_allocation(bool (*attempt)(void *context, brdf_error *error), void *context) {
    for (long nth = 1;; nth++) {
        brdf_error error = {0};
        atomic_store(&countdown, nth);
        bool succeeded = attempt(context, &error);
        if (atomic_exchange(&countdown, 0) > 0) {
            REQUIRE_OK(succeeded, error);
            CHECK(nth > 1, "the attempt allocates nothing");
            return;
        }
        CHECK(succeeded || (error.status != BRDF_OK && error.cause[0]), "allocation %ld failed silently",
              nth);
    }
}

#include "factorize/completion/prior.h"

#define SCALE(field, value) .field = (float)(value),
#define SHIFT(field, value, step) .field = (float)(value),
#define FIXED(field, value) .field = (float)(value),

const brdf_prior brdf_calibrated_prior = {
#include "factorize/completion/calibrated.h"
};

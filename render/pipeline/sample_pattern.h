/* Where a pixel is sampled. */
#ifndef BRDF_PIPELINE_SAMPLE_PATTERN_H
#define BRDF_PIPELINE_SAMPLE_PATTERN_H

/* Gives `count` offsets from the pixel's centre. Each of `count` equal columns holds one, as does each row,
 * so nearly level and nearly upright edges get every grade of coverage. */
void brdf_place_samples(int count, float (*offsets)[2]);

#endif

/* A departure d of the three channels' logarithms from the lobes, as three aspects that vary apart. The
 * logarithm of a dark channel is rough, most of all where a colour leaves sRGB, so the aspects keep it out of
 * the other two. With each channel's share w of the lobes' value, and its response v to a change of
 * brightness:
 *
 *   brightness = sum of w d,   and with e = d - v brightness,
 *   hue        = (e_1 - e_2) / sqrt(6),                         of the two brighter channels
 *   dark hue   = (e_dark - their mean by w) sqrt(2) / 3.
 *
 * For a grey material the squares of the three add up to the mean square of d. */
#ifndef BRDF_COMPLETION_ASPECTS_H
#define BRDF_COMPLETION_ASPECTS_H

typedef enum brdf_aspect { BRDF_BRIGHTNESS, BRDF_HUE, BRDF_DARK_HUE, BRDF_ASPECTS } brdf_aspect;

/* At one pair of directions. */
typedef struct brdf_colour_frame {
    int darkest;
    float share[3], response[3];
} brdf_colour_frame;

/* `logarithms` are the lobes' ln(f + floor); `darkest` is one channel for the whole material. */
brdf_colour_frame brdf_find_colour_frame(const float logarithms[3], float floor, int darkest);

void brdf_to_aspects(const brdf_colour_frame *frame, const float departure[3], float aspects[BRDF_ASPECTS]);
void brdf_from_aspects(const brdf_colour_frame *frame, const float aspects[BRDF_ASPECTS], float departure[3]);

#endif

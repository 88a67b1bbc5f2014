#include "factorize/completion/aspects.h"

#include <math.h>

#define HUE_SCALE 0.40824829f      /* 1 / sqrt(6) */
#define DARK_HUE_SCALE 0.47140452f /* sqrt(2) / 3 */

/* The floor does not brighten with f. Counting a little less than all of it lets a channel that the lobes put
 * at 0 rise again. */
#define FLOOR_SHARE 0.8f

brdf_colour_frame brdf_find_colour_frame(const float logarithms[3], float floor, int darkest) {
    brdf_colour_frame frame = {.darkest = darkest};
    float total = 0, response = 0;
    for (int c = 0; c < 3; c++) {
        const float value = expf(logarithms[c]);
        frame.share[c] = value;
        frame.response[c] = 1 - FLOOR_SHARE * floor / value;
        total += frame.share[c];
        response += frame.share[c] * frame.response[c];
    }
    for (int c = 0; c < 3; c++) {
        frame.share[c] /= total;
        frame.response[c] *= total / response;
    }
    return frame;
}

void brdf_to_aspects(const brdf_colour_frame *frame, const float departure[3], float aspects[BRDF_ASPECTS]) {
    const int dark = frame->darkest, a = (dark + 1) % 3, b = (dark + 2) % 3;
    const float *w = frame->share,
                brightness = w[0] * departure[0] + w[1] * departure[1] + w[2] * departure[2];
    float e[3];
    for (int c = 0; c < 3; c++)
        e[c] = departure[c] - frame->response[c] * brightness;
    aspects[BRDF_BRIGHTNESS] = brightness;
    aspects[BRDF_HUE] = HUE_SCALE * (e[a] - e[b]);
    aspects[BRDF_DARK_HUE] = DARK_HUE_SCALE * (e[dark] - (w[a] * e[a] + w[b] * e[b]) / (w[a] + w[b]));
}

void brdf_from_aspects(const brdf_colour_frame *frame, const float aspects[BRDF_ASPECTS],
                       float departure[3]) {
    const int dark = frame->darkest, a = (dark + 1) % 3, b = (dark + 2) % 3;
    const float *w = frame->share, hue = aspects[BRDF_HUE] / HUE_SCALE / (w[a] + w[b]),
                dark_hue = aspects[BRDF_DARK_HUE] / DARK_HUE_SCALE;
    departure[a] = w[b] * hue - w[dark] * dark_hue;
    departure[b] = -w[a] * hue - w[dark] * dark_hue;
    departure[dark] = (1 - w[dark]) * dark_hue;
    for (int c = 0; c < 3; c++)
        departure[c] += frame->response[c] * aspects[BRDF_BRIGHTNESS];
}

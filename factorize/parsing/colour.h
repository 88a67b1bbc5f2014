/* From a file's channels to linear sRGB. */
#ifndef BRDF_PARSING_COLOUR_H
#define BRDF_PARSING_COLOUR_H

#include "factorize/source/source.h"

typedef enum brdf_channel_kind { BRDF_CHANNELS_GREY, BRDF_CHANNELS_RGB, BRDF_CHANNELS_XYZ } brdf_channel_kind;

typedef struct brdf_channels {
    size_t count;
    double (*weights)[3]; /* what each channel adds to red, green and blue */
    bool converts;        /* they are not sRGB already */
    bool is_one_band;     /* of --wavelength, so a gap in any other band does not matter */
    /* Of a spectrum: the bands that a source keeps, with no values, and each channel's band. */
    brdf_bands bands;
    unsigned char *band_of;
    int band_sizes[BRDF_MAX_BANDS];
} brdf_channels;

/* To within the rounding of a name, as 633 nm is for 632.8. */
static inline bool brdf_is_same_band(double nanometres, double wanted) {
    return fabs(nanometres - wanted) <= 1e-3 * wanted;
}

/* Adds to the source's list of wavelengths, which stays rising and has none twice. */
bool brdf_add_wavelengths(brdf_source *source, const double *nanometres, size_t count, brdf_error *error);

/* Both note the conversion in `source`, and leave nothing to release when they fail. */
bool brdf_channels_of_kind(brdf_channels *channels, brdf_channel_kind kind, brdf_source *source,
                           brdf_error *error);
/* The wavelengths may come in any order. */
bool brdf_channels_of_spectrum(brdf_channels *channels, const double *nanometres, size_t count,
                               brdf_source *source, brdf_error *error);
void brdf_channels_release(brdf_channels *channels);

/* Colours outside the sRGB gamut get a negative component. */
void brdf_channels_convert(const brdf_channels *channels, const double *values, double rgb[3]);

#endif

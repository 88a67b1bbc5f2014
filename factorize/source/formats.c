#include "factorize/source/reader.h"

extern const brdf_reader brdf_rgl_reader;

bool brdf_read_any_format(brdf_source *source, brdf_input *input) {
    if (!brdf_rgl_reader.recognizes(input))
        return BRDF_REFUSE(input, "the format is not known");
    source->format = brdf_rgl_reader.format;
    return brdf_rgl_reader.read(source, input);
}

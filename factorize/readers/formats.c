/* Telling a file's format by its content, since .bsdf and .brdf each name several. */
#include "factorize/readers/formats.h"
#include "common/memory.h"
#include "factorize/readers/lenient_json.h"
#include "factorize/tables/read.h"

#include <string.h>

extern const brdf_reader brdf_rgl_reader, brdf_mbsdf_reader, brdf_alta_binary_reader, brdf_utia_reader,
    brdf_merl_reader, brdf_zemax_reader, brdf_alta_reader, brdf_astm_reader, brdf_cornell_reader,
    brdf_openmaterial_reader, brdf_fourier_reader, brdf_window_reader, brdf_speos_reader, brdf_fred_reader,
    brdf_pab_reader, brdf_bird_reader, brdf_workbook_reader;

/* The surest signs come first. */
static const brdf_reader *const BINARY_READERS[] = {
    &brdf_rgl_reader,         &brdf_mbsdf_reader, &brdf_fourier_reader, &brdf_workbook_reader,
    &brdf_alta_binary_reader, &brdf_utia_reader,  &brdf_merl_reader,    NULL};
static const brdf_reader *const TEXT_READERS[] = {&brdf_speos_reader,
                                                  &brdf_bird_reader,
                                                  &brdf_openmaterial_reader,
                                                  &brdf_window_reader,
                                                  &brdf_fred_reader,
                                                  &brdf_pab_reader,
                                                  &brdf_zemax_reader,
                                                  &brdf_alta_reader,
                                                  &brdf_astm_reader,
                                                  &brdf_cornell_reader,

                                                  NULL};

#define KNOWN_FORMATS                                                                                        \
    "RGL, MERL, UTIA, ASTM E1392, Cornell, Zemax, Speos, FRED, pab, BiRD, OpenMATERIAL, WINDOW, Fourier, "   \
    "MBSDF or ALTA"

static const brdf_reader *recognize(const brdf_reader *const *readers, const brdf_input *input) {
    while (*readers && !(*readers)->recognizes(input))
        readers++;
    return *readers;
}

static bool refuse_unknown(brdf_input *input) {
    if (brdf_is_empty(brdf_slice_trim(input->text.rest)))
        return BRDF_REFUSE(input, "the file is empty");
    return BRDF_REFUSE(input,
                       "the format is not known: not " KNOWN_FORMATS
                       ", and none of the first %d lines, which is the "
                       "limit, is a sample table's header, such as theta_i,phi_i,theta_o,phi_o,r,g,b",
                       BRDF_HEADER_LINES);
}

/* A sample table is what any other text may be. Of JSON, a fault in its syntax is the better reason. */
static bool read_other_text(brdf_source *source, brdf_input *input) {
    bool is_json = brdf_starts_as_json(input);
    json_t *document = is_json ? brdf_parse_lenient_json(input) : NULL;
    json_decref(document);
    if (document)
        return BRDF_REFUSE(input, "this is JSON, but neither BiRD's, which has data.theta_i, nor "
                                  "OpenMATERIAL's, which has brdf.lookupTable");
    char delimiter;
    if (!brdf_find_delimiter(source, input, &delimiter))
        return false;
    source->format = "table";
    return delimiter ? brdf_read_delimited(source, input, delimiter) : !is_json && refuse_unknown(input);
}

static bool open_text(brdf_input *input) {
    const char *foreign = brdf_foreign_format(input);
    brdf_error decoding = {0};
    if (!foreign && !brdf_text_open(&input->text, input->file, &decoding)) {
        if (decoding.status == BRDF_ERROR_INPUT)
            brdf_set_error(&decoding, decoding.status, decoding.file, 0,
                           "not a file of " KNOWN_FORMATS " (%s)", decoding.cause);
        if (input->error)
            *input->error = decoding;
        return false;
    }
    foreign = foreign ? foreign : brdf_foreign_format(input);
    return !foreign || BRDF_REFUSE(input, "this is %s", foreign);
}

bool brdf_read_any_format(brdf_source *source, brdf_input *input) {
    const brdf_reader *reader = recognize(BINARY_READERS, input);
    bool is_open = reader || open_text(input);
    if (is_open && !reader)
        reader = recognize(TEXT_READERS, input);
    if (reader)
        source->format = reader->format;
    bool read = is_open && (reader ? reader->read(source, input) : read_other_text(source, input));
    brdf_text_close(&input->text);
    return read;
}

/* Telling a file's format by its content, since .bsdf and .brdf each name several. */
#include "factorize/readers/formats.h"
#include "common/memory.h"
#include "factorize/readers/lenient_json.h"

#include <string.h>

extern const brdf_reader brdf_rgl_reader, brdf_mbsdf_reader, brdf_alta_binary_reader, brdf_utia_reader,
    brdf_merl_reader, brdf_zemax_reader, brdf_alta_reader, brdf_astm_reader, brdf_cornell_reader,
    brdf_table_reader, brdf_fourier_reader, brdf_window_reader, brdf_speos_reader, brdf_fred_reader,
    brdf_pab_reader, brdf_bird_reader, brdf_workbook_reader;

/* The surest signs come first. */
static const brdf_reader *const BINARY_READERS[] = {
    &brdf_rgl_reader,         &brdf_mbsdf_reader, &brdf_fourier_reader, &brdf_workbook_reader,
    &brdf_alta_binary_reader, &brdf_utia_reader,  &brdf_merl_reader,    NULL};
static const brdf_reader *const TEXT_READERS[] = {&brdf_speos_reader,
                                                  &brdf_bird_reader,
                                                  &brdf_window_reader,
                                                  &brdf_fred_reader,
                                                  &brdf_pab_reader,
                                                  &brdf_zemax_reader,
                                                  &brdf_alta_reader,
                                                  &brdf_astm_reader,
                                                  &brdf_cornell_reader,
                                                  &brdf_table_reader,
                                                  NULL};

#define KNOWN_FORMATS                                                                                        \
    "RGL, MERL, UTIA, ASTM E1392, Cornell, Zemax, Speos, FRED, pab, BiRD, WINDOW, Fourier, MBSDF or ALTA"

static const brdf_reader *recognize(const brdf_reader *const *readers, const brdf_input *input) {
    while (*readers && !(*readers)->recognizes(input))
        readers++;
    return *readers;
}

/* What is wrong with the JSON itself, if anything, is the better reason. */
static void refuse_json(brdf_input *input) {
    json_t *document = brdf_parse_lenient_json(input);
    if (document)
        (void)BRDF_REFUSE(input, "this is JSON, but not BiRD's, which has data.theta_i");
    json_decref(document);
}

static const brdf_reader *recognize_text(brdf_input *input) {
    const char *foreign = brdf_foreign_format(input);
    brdf_error decoding = {0};
    if (!foreign && !brdf_text_open(&input->text, input->file, &decoding)) {
        if (decoding.status == BRDF_ERROR_INPUT)
            brdf_set_error(&decoding, decoding.status, decoding.file, 0,
                           "not a file of " KNOWN_FORMATS " (%s)", decoding.cause);
        if (input->error)
            *input->error = decoding;
        return NULL;
    }
    foreign = foreign ? foreign : brdf_foreign_format(input);
    const brdf_reader *reader = foreign ? NULL : recognize(TEXT_READERS, input);
    if (foreign)
        brdf_set_error(input->error, BRDF_ERROR_INPUT, input->file->name, 0, "this is %s", foreign);
    else if (!reader && brdf_slice_trim(input->text.rest).at == input->text.rest.end)
        brdf_set_error(input->error, BRDF_ERROR_INPUT, input->file->name, 0, "the file is empty");
    else if (!reader && brdf_starts_as_json(input))
        refuse_json(input);
    else if (!reader)
        brdf_set_error(input->error, BRDF_ERROR_INPUT, input->file->name, 0,
                       "the format is not known: not " KNOWN_FORMATS
                       ", and none of the first %d lines, which is the "
                       "limit, is a sample table's header, such as theta_i,phi_i,theta_o,phi_o,r,g,b",
                       BRDF_HEADER_LINES);
    return reader;
}

bool brdf_read_any_format(brdf_source *source, brdf_input *input) {
    const brdf_reader *reader = recognize(BINARY_READERS, input);
    if (!reader)
        reader = recognize_text(input);
    if (reader)
        source->format = reader->format;
    bool read = reader && reader->read(source, input);
    brdf_text_close(&input->text);
    return read;
}

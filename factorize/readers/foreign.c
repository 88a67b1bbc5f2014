/* Formats that people may well bring and that are not read, so that the refusal can name them. */
#include "common/memory.h"
#include "factorize/parsing/bytes.h"
#include "factorize/readers/formats.h"

/* An XML file names its namespaces within this many bytes. */
enum { XML_PROLOGUE = 4096 };

typedef struct foreign {
    const char *sign, *name;
} foreign;

/* By their first bytes. */
static const foreign BINARY[] = {
    {"\x89HDF", "an HDF5 file, such as X-Rite's AxF, which is not read"},
    {"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password; save it as .xlsx or CSV"},
    {"\x93NUMPY", "a NumPy array; save it as a CSV sample table"},
    {"MATLAB 5", "a MATLAB file; save it as a CSV sample table"},
    {"\x89PNG", "a PNG image; if it is a map of a material, name the material's folder"},
    {"\x76\x2f\x31\x01", "an OpenEXR image, which is not read"},
    {"%PDF", "a PDF document, not a measurement"},
    {"#?RADIANCE", "a Radiance file, which is not read"},
    {"version https://git-lfs", "a Git LFS pointer; fetch the real file with 'git lfs pull'"}};

/* By the first word of a line. */
static const foreign TEXT[] = {
    {"::begin", "a shader for Disney's BRDF Explorer, which is a program and not a measurement"},
    {"#FUNC", "a function that ALTA has fitted, not a measurement"},
    {"<!DOCTYPE html", "a web page; the download did not give the file itself"},
    {"<html", "a web page; the download did not give the file itself"},
    {"PARAM_TYPE", "an SSDD file of libbsdf, which is not read; save its table as CSV"},
    {"TracePro Surface Property",
     "a surface property of TracePro, which is not read; save the measurement as CSV"},
    {"TypeSym", "a distribution of Integra's (.ddr or .ddt), which is not read; save its table as CSV"}};

/* The line after its title is 1. */
static bool is_binary_speos(const brdf_file *file) {
    const unsigned char *end =
        file_has_at(file, 0, "OPTIS - ") ? memchr(file->bytes, '\n', file->size) : NULL;
    return end && file_has_at(file, (size_t)(end - file->bytes), "\n1") && memchr(file->bytes, 0, file->size);
}

const char *brdf_foreign_format(const brdf_input *input) {
    if (is_binary_speos(input->file))
        return "a binary Speos BSDF; only Speos's text files are read";
    for (size_t k = 0; k < BRDF_COUNT(BINARY); k++)
        if (file_has_at(input->file, 0, BINARY[k].sign))
            return BINARY[k].name;
    for (size_t k = 0; k < BRDF_COUNT(TEXT); k++)
        if (brdf_text_has_keyword(input, TEXT[k].sign))
            return TEXT[k].name;
    brdf_slice start = input->text.rest;
    size_t size = (size_t)(start.end - start.at);
    if (size && *start.at == '<' &&
        memmem(start.at, size < XML_PROLOGUE ? size : XML_PROLOGUE, "colorexchangeformat.com",
               strlen("colorexchangeformat.com")))
        return "a CxF file of colours, which is not read; export its angles and spectra, or L*a*b*, as CSV";
    /* Its header is Zemax's; only the labels of its blocks differ. */
    if (brdf_text_has_keyword(input, "POI") && brdf_text_has_keyword(input, "DataBegin"))
        return "a LightTools BSDF, which is not read; export it as a Zemax tabular BSDF";
    return NULL;
}

/* What a reader of a file format is given and may call. Adding one is a file here and a row in formats.c. */
#ifndef BRDF_SOURCE_READER_H
#define BRDF_SOURCE_READER_H

#include "common/buffer.h"
#include "common/text.h"
#include "factorize/source/source.h"

/* How far into a text its header is looked for. */
enum { BRDF_HEADER_LINES = 10000 };

typedef struct brdf_input {
    const brdf_file *file;
    brdf_text text; /* open for the readers of text */
    brdf_error *error;
} brdf_input;

/* For `return BRDF_REFUSE(...)`: about the whole file, or about the line last read. */
#define BRDF_REFUSE(input, ...) BRDF_BAD_INPUT((input)->error, (input)->file->name, 0, __VA_ARGS__)
#define BRDF_REFUSE_LINE(input, ...)                                                                         \
    BRDF_BAD_INPUT((input)->error, (input)->file->name, (input)->text.line, __VA_ARGS__)

typedef struct brdf_reader {
    const char *format;
    bool (*recognizes)(const brdf_input *input);
    /* Fills an empty source. After a failure the caller frees whatever the source holds. */
    bool (*read)(brdf_source *source, brdf_input *input);
} brdf_reader;

/* Tells the format by content, and reads it. */
bool brdf_read_any_format(brdf_source *source, brdf_input *input);

/* Whether one of the first lines starts with `word`, in any letter case. */
bool brdf_text_has_keyword(const brdf_input *input, const char *word);

/* The name of a format that is known but not read, with advice; or NULL. `input->text` may be unopened. */
const char *brdf_foreign_format(const brdf_input *input);

/* brdf_source_open for bytes in memory, which need not outlive the source. */
brdf_source *brdf_source_parse(const brdf_file *file, const brdf_source_options *options, brdf_error *error);

/* An empty source with its name and options; and the same source, or NULL once freed if it was not filled. */
brdf_source *brdf_source_begin(const char *name, const brdf_source_options *given, brdf_error *error);
brdf_source *brdf_source_finish(brdf_source *source, bool filled, brdf_error *error);

BRDF_PRINTF(2) void brdf_source_note(brdf_source *source, const char *format, ...);

/* Adds a piece of the file's own words to the description. */
bool brdf_source_describe(brdf_source *source, brdf_slice words, brdf_error *error);

/* For a source with an `evaluate` whose file does not say whether it holds the cosine: follows the option. */
bool brdf_source_apply_cosine_option(brdf_source *source, brdf_error *error);

/* For a source that states its own convention: notes it, and that the option is overruled. */
void brdf_source_state_cosine(brdf_source *source, const char *cosine);

#define BRDF_COSINE_ABSENT "the values are f, with no cosine"
#define BRDF_COSINE_OF_LIGHT "the values are f x cos(theta_i), and were divided by it"

/* Dividing by a smaller cosine, of about 89 degrees, would only magnify noise. */
#define BRDF_LEAST_DIVISOR_COSINE 0.02f

/* No source gives more, so that sums of squares of its values stay finite. */
#define BRDF_MAX_VALUE 1e15f

#endif

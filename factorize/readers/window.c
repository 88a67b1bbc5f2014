/* Finds the reflection of one side in the XML, and hands it to the reader of its kind. */
#include "factorize/readers/window.h"

#include "common/limits.h"
#include "common/memory.h"
#include "factorize/parsing/words.h"
#include "factorize/parsing/xml.h"
#include "factorize/readers/formats.h"

#include <string.h>

enum { FRONT, BACK, SIDES, NONE = -1, LONGEST_PROLOGUE = 1 << 20, NAME_SIZE = 40 };

/* A band that is not the visible one, such as Solar, stands in where that is missing. */
enum { OTHER_BAND = BRDF_WINDOW_CHANNELS, BANDS };

typedef struct window {
    brdf_source *source;
    brdf_input *input;
    char basis_name[NAME_SIZE], structure[NAME_SIZE], band_name[NAME_SIZE], direction[NAME_SIZE],
        other_names[SIDES][NAME_SIZE];
    brdf_klems_ring rings[BRDF_MAX_KLEMS_RINGS], ring;
    size_t ring_count;
    bool basis_ended;
    int band, side;                  /* of the block being read */
    brdf_text numbers[SIDES][BANDS]; /* copies; `converted` is NULL where the file has none */
} window;

static const char *find(const brdf_text *text, const char *part) {
    size_t size = (size_t)(text->rest.end - text->rest.at);
    return memmem(text->rest.at, size < LONGEST_PROLOGUE ? size : LONGEST_PROLOGUE, part, strlen(part));
}

static bool recognizes(const brdf_input *input) {
    return find(&input->text, "<WindowElement");
}

char brdf_window_peek(brdf_text *numbers) {
    brdf_slice *rest = &numbers->rest;
    for (; rest->at < rest->end && ((unsigned char)*rest->at <= ' ' || *rest->at == ','); rest->at++)
        numbers->line += *rest->at == '\n';
    return (char)(rest->at < rest->end ? *rest->at : 0);
}

bool brdf_window_number(brdf_text *numbers, brdf_input *input, double *value) {
    brdf_window_peek(numbers);
    brdf_slice word = {numbers->rest.at, numbers->rest.at};
    while (word.end < numbers->rest.end && (unsigned char)*word.end > ' ' && *word.end != ',' &&
           *word.end != '}')
        word.end++;
    numbers->rest.at = word.end;
    return brdf_measured_number(word, value) ||
           BRDF_BAD_INPUT(input->error, input->file->name, numbers->line + 1,
                          "ScatteringData: expected a number, not '%.*s'", BRDF_SHOW(word));
}

static bool read_ring(window *file, const char *name, brdf_slice words) {
    brdf_input *input = file->input;
    brdf_klems_ring *ring = &file->ring;
    if (!strcmp(name, "nPhis"))
        return brdf_parse_count(words, input, name, BRDF_MAX_AXIS_ANGLES, &ring->patches);
    double *bound = !strcmp(name, "LowerTheta")   ? &ring->lower
                    : !strcmp(name, "UpperTheta") ? &ring->upper
                                                  : NULL;
    if (bound)
        return brdf_measured_number(words, bound) ||
               BRDF_REFUSE_LINE(input, "%s: expected an angle, not '%.*s'", name, BRDF_SHOW(words));
    file->basis_ended = file->ring_count && !strcmp(name, "AngleBasis");
    if (strcmp(name, "AngleBasisBlock") != 0)
        return true;
    if (!ring->patches || !(ring->lower >= -90 && ring->lower < ring->upper && ring->upper <= 90))
        return BRDF_REFUSE_LINE(input,
                                "AngleBasisBlock: expected nPhis, and LowerTheta under UpperTheta, up to 90");
    if (file->ring_count == BRDF_MAX_KLEMS_RINGS)
        return BRDF_REFUSE_LINE(input, "AngleBasis: past the limit of %d rings", BRDF_MAX_KLEMS_RINGS);
    file->rings[file->ring_count++] = *ring;
    *ring = (brdf_klems_ring){0};
    return true;
}

static int band_of(brdf_slice name) {
    if (brdf_slice_is(name, "Visible") || brdf_slice_is(name, "CIE-Y"))
        return 0;
    if (brdf_slice_is(name, "CIE-X") || brdf_slice_is(name, "CIE-u"))
        return 1;
    return brdf_slice_is(name, "CIE-Z") || brdf_slice_is(name, "CIE-v") ? 2 : OTHER_BAND;
}

static bool keep_numbers(window *file, brdf_text text) {
    brdf_text *kept = file->side == NONE ? NULL : &file->numbers[file->side][file->band];
    if (!kept || kept->converted || !brdf_window_peek(&text))
        return true;
    size_t size = (size_t)(text.rest.end - text.rest.at);
    char *copy = brdf_allocate(size, 1, file->input->error);
    if (!copy)
        return false;
    *kept = (brdf_text){
        .rest = {memcpy(copy, text.rest.at, size), copy + size}, .line = text.line, .converted = copy};
    if (file->band == OTHER_BAND)
        memcpy(file->other_names[file->side], file->band_name, NAME_SIZE);
    return true;
}

/* ScatteringDataType says BTDF of reflection too, so only the direction tells. */
static bool on_close(void *user, const char *name, brdf_text text) {
    window *file = user;
    brdf_slice words = brdf_slice_trim(text.rest);
    file->input->text.line = text.line + 1;
    if (!strcmp(name, "ScatteringData"))
        return keep_numbers(file, text);
    if (!strcmp(name, "Name") || !strcmp(name, "Manufacturer"))
        return brdf_slice_is(words, name) || brdf_source_describe(file->source, words, file->input->error);
    if (!strcmp(name, "IncidentDataStructure")) {
        brdf_format(file->structure, NAME_SIZE, "%.*s", BRDF_SHOW(words));
    } else if (!strcmp(name, "AngleBasisName") || !strcmp(name, "ColumnAngleBasis")) {
        brdf_format(file->basis_name, NAME_SIZE, "%.*s", BRDF_SHOW(words));
    } else if (!strcmp(name, "Wavelength")) {
        file->band = band_of(words);
        brdf_format(file->band_name, NAME_SIZE, "%.*s", BRDF_SHOW(words));
    } else if (!strcmp(name, "WavelengthDataDirection")) {
        file->side = brdf_slice_is(words, "Reflection Front")  ? FRONT
                     : brdf_slice_is(words, "Reflection Back") ? BACK
                                                               : NONE;
        brdf_format(file->direction, NAME_SIZE, "%.*s", BRDF_SHOW(words));
    }
    return file->basis_ended || read_ring(file, name, words);
}

/* genBSDF may print a line before the XML, and its command line in a comment need not be valid there. */
static bool parse(window *file) {
    brdf_text document = file->input->text;
    const char *root = find(&document, "<WindowElement"), *type = find(&document, "<!DOCTYPE");
    brdf_text before = {.rest = {document.rest.at, type && type < root ? type : root}};
    for (brdf_slice line; brdf_text_line(&before, &line) && line.end < before.rest.end;)
        document.line++;
    document.rest.at = before.rest.end;
    return brdf_xml_parse(&document, &(brdf_xml_handler){.close = on_close, .user = file},
                          file->input->error);
}

static bool reflects(const window *file, int side) {
    return file->numbers[side][0].converted || file->numbers[side][OTHER_BAND].converted;
}

static bool choose_side(window *file, brdf_window_side *chosen) {
    static const char *const names[SIDES] = {"front", "back"};
    brdf_slice last = brdf_slice_of(file->direction);
    int side = brdf_source_heeds(file->source, BRDF_OPTION_SIDE)
                   ? !strcmp(file->source->options.side, names[BACK])
                   : !reflects(file, FRONT);
    if (!reflects(file, FRONT) && !reflects(file, BACK))
        return brdf_slice_skip(&last, "Transmission")
                   ? BRDF_REFUSE(file->input, "this holds only " BRDF_TRANSMISSION)
                   : BRDF_REFUSE(file->input,
                                 "there is no ScatteringData whose WavelengthDataDirection is Reflection "
                                 "Front or Reflection Back; the last is '%s'",
                                 file->direction);
    if (!reflects(file, side))
        return BRDF_REFUSE(file->input,
                           "the file holds no reflection of the %s; try --side %s" BRDF_SUGGESTION_MARK
                           "--side %s",
                           names[side], names[!side], names[!side]);
    if (reflects(file, !side))
        brdf_source_note(file->source, "The %s was read; --side %s reads the other side.", names[side],
                         names[!side]);
    else
        brdf_source_note(file->source, "The file holds only the %s's reflection.", names[side]);
    brdf_text *numbers = file->numbers[side];
    bool visible = numbers[0].converted, coloured = visible && numbers[1].converted && numbers[2].converted;
    if (!visible)
        brdf_source_note(file->source, "There is no Visible band, so '%s' is shown as grey.",
                         file->other_names[side]);
    *chosen = (brdf_window_side){visible ? numbers : &numbers[OTHER_BAND],
                                 coloured ? BRDF_WINDOW_CHANNELS : 1, side == FRONT ? -1 : 1};
    return true;
}

static bool read_side(window *file, const brdf_window_side *side) {
    brdf_slice structure = brdf_slice_of(file->structure);
    bool rows = brdf_slice_is(structure, "Rows"), isotropic_tree = brdf_slice_is(structure, "TensorTree3");
    file->input->text.line = 0;
    if (!file->ring_count)
        file->ring_count = brdf_built_in_basis(file->basis_name, *side->numbers, file->rings);
    if (rows || brdf_slice_is(structure, "Columns"))
        return brdf_read_klems(file->source, file->input, side, file->rings, file->ring_count, rows);
    file->source->format = "tensortree";
    if (isotropic_tree || brdf_slice_is(structure, "TensorTree4"))
        return brdf_read_tensor_tree(file->source, file->input, side, isotropic_tree ? 3 : 4);
    return BRDF_REFUSE(file->input,
                       "IncidentDataStructure: expected Columns, Rows, TensorTree3 or TensorTree4, not '%s'",
                       file->structure);
}

static bool read_window(brdf_source *source, brdf_input *input) {
    window file = {.source = source, .input = input, .side = NONE};
    brdf_window_side side;
    bool read = parse(&file) && choose_side(&file, &side) && read_side(&file, &side);
    for (int k = 0; k < SIDES * BANDS; k++)
        brdf_text_close(&file.numbers[k / BANDS][k % BANDS]);
    return read;
}

const brdf_reader brdf_window_reader = {"klems", recognizes, read_window};

/* The text is cut into chunks, which all threads go over three times: to count, so that limits are checked
 * before allocating and each chunk knows its place in the arrays; to parse; and to mend concave faces. */
#include "render/scene/obj_statements.h"

#include "common/error.h"
#include "common/limits.h"
#include "common/memory.h"

#include <string.h>

enum { CHUNK_BYTES = 1 << 18, MAX_VERTICES = 3 * BRDF_MAX_TRIANGLES };

/* The counts of the three kinds of vertex statement are in the order of a corner's indices. */
enum { POSITIONS, UVS, NORMALS, TRIANGLES, LABELS, LINES, COUNTERS };

typedef struct chunk {
    brdf_slice text;
    size_t counts[COUNTERS], firsts[COUNTERS];
} chunk;

typedef struct reader {
    const char *name;
    chunk *chunks;
    size_t chunk_count, totals[COUNTERS];
    brdf_obj_content *content;
} reader;

typedef struct cursor {
    brdf_text text;
    brdf_slice line; /* what is left of the current line */
    size_t next[COUNTERS];
    const reader *reader;
    brdf_error *error;
} cursor;

static bool is_blank(char c) {
    return (unsigned char)c <= ' ';
}

static void skip_blanks(brdf_slice *line) {
    while (line->at < line->end && is_blank(*line->at))
        line->at++;
}

static bool at_word_end(brdf_slice rest) {
    return rest.at == rest.end || is_blank(*rest.at);
}

static bool ends_in_backslash(brdf_slice line) {
    while (line.end > line.at && is_blank(line.end[-1]))
        line.end--;
    return line.end > line.at && line.end[-1] == '\\';
}

static brdf_obj_keyword take_keyword(brdf_slice *line) {
    static const struct {
        char word[7];
        brdf_obj_keyword keyword;
    } keywords[] = {{"f", BRDF_OBJ_FACE},    {"v", BRDF_OBJ_POSITION},     {"vt", BRDF_OBJ_UV},
                    {"vn", BRDF_OBJ_NORMAL}, {"s", BRDF_OBJ_SMOOTHING},    {"g", BRDF_OBJ_GROUP},
                    {"o", BRDF_OBJ_OBJECT},  {"usemtl", BRDF_OBJ_MATERIAL}};
    skip_blanks(line);
    for (size_t k = 0; k < BRDF_COUNT(keywords); k++) {
        brdf_slice rest = *line;
        const char *letter = keywords[k].word;
        for (; *letter && rest.at < rest.end && (*rest.at | 0x20) == *letter; letter++)
            rest.at++;
        if (!*letter && at_word_end(rest)) {
            *line = rest;
            return keywords[k].keyword;
        }
    }
    return BRDF_OBJ_OTHER;
}

/* Follows continued lines. Only statements of numbers continue: after a comment or `mtllib`, a final
 * backslash ends a Windows path. */
static bool take_word(cursor *c, brdf_slice *word) {
    while (brdf_slice_word(&c->line, word) && *word->at != '#') {
        if (word->end[-1] != '\\' || brdf_slice_trim(c->line).at != c->line.end)
            return true;
        word->end--;
        brdf_text_line(&c->text, &c->line);
        if (word->at < word->end)
            return true;
    }
    c->line.at = c->line.end;
    return false;
}

static size_t skip_words(cursor *c) {
    size_t count = 0;
    for (brdf_slice word; c->line.at < c->line.end && take_word(c, &word);)
        count++;
    return count;
}

/* As skip_words, after a keyword, in a loop without branches where the line has no comment or backslash. */
static size_t count_corners(cursor *c) {
    unsigned count = 0, marks = 0;
    for (const char *at = c->line.at; c->line.end - at > 1; at++) {
        count += (unsigned)(is_blank(at[0]) & !is_blank(at[1]));
        marks |= (unsigned)((at[1] == '#') | (at[1] == '\\'));
    }
    return marks ? skip_words(c) : count;
}

static void count_chunk(void *context, size_t index, int worker) {
    (void)worker;
    chunk *own = &((reader *)context)->chunks[index];
    cursor c = {.text = {.rest = own->text}};
    while (brdf_text_line(&c.text, &c.line)) {
        brdf_obj_keyword keyword = take_keyword(&c.line);
        if (keyword == BRDF_OBJ_FACE) {
            size_t corners = count_corners(&c);
            c.next[TRIANGLES] += corners > 2 ? corners - 2 : 0;
        } else if (keyword <= BRDF_OBJ_SMOOTHING) {
            c.next[LABELS]++;
        } else if (keyword != BRDF_OBJ_OTHER) {
            c.next[keyword - BRDF_OBJ_POSITION]++;
            if (ends_in_backslash(c.line))
                skip_words(&c);
        }
    }
    c.next[LINES] = c.text.line;
    memcpy(own->counts, c.next, sizeof c.next);
}

#define BAD_LINE(c, ...) BRDF_BAD_INPUT((c)->error, (c)->reader->name, (c)->text.line, __VA_ARGS__)

/* Exporters that follow the user's locale write decimal commas. */
static bool parse_number(brdf_slice word, double *value) {
    return brdf_slice_number(word, value) ||
           (brdf_slice_take_number(&word, ',', value) && word.at == word.end);
}

/* The usual case in one pass over the digits. It takes nothing if it fails. */
static bool take_plain_number(brdf_slice *line, double *value) {
    skip_blanks(line);
    const char *start = line->at;
    if (brdf_slice_take_number(line, '.', value) && at_word_end(*line))
        return true;
    line->at = start;
    return false;
}

/* What follows the `wanted` numbers, a weight or a vertex colour, is passed over. */
static bool parse_numbers(cursor *c, int needed, int wanted, float *out) {
    int count = 0;
    for (double value; count < wanted; count++) {
        brdf_slice word;
        if (!take_plain_number(&c->line, &value)) {
            if (!take_word(c, &word))
                break;
            if (!parse_number(word, &value))
                return BAD_LINE(c, "'%.*s' is not a finite number", BRDF_SHOW(word));
        }
        if (fabs(value) > 1.000001 * BRDF_MAX_COORDINATE)
            return BAD_LINE(c, "%g is past the limit of %g for a coordinate", value, BRDF_MAX_COORDINATE);
        out[count] = (float)value;
    }
    skip_words(c);
    return count >= needed || BAD_LINE(c, "expected %d number%s, found %d", needed, &"s"[needed == 1], count);
}

static bool parse_vertex(cursor *c, brdf_obj_keyword keyword) {
    const brdf_soup *soup = &c->reader->content->soup;
    size_t at = c->next[keyword - BRDF_OBJ_POSITION]++;
    if (keyword == BRDF_OBJ_UV)
        return parse_numbers(c, 1, 2, soup->uvs[at]);
    float v[3] = {0};
    if (!parse_numbers(c, 3, 3, v))
        return false;
    if (keyword == BRDF_OBJ_POSITION)
        soup->positions[at] = vec3_load(v);
    else
        soup->normals[at] = vec3_unit(vec3_load(v));
    return true;
}

enum { CORNER_MALFORMED = -1, CORNER_READ = NORMALS + 1 };

/* Takes "v", "v/vt", "v//vn" or "v/vt/vn" off `rest`, or gives the kind of an index that is out of range.
 * A negative index counts back from the statements read so far. */
static inline int take_corner(const cursor *c, brdf_slice *rest, uint32_t indices[3]) {
    const char *at = rest->at, *end = rest->end;
    for (int kind = POSITIONS; kind <= NORMALS; kind++) {
        indices[kind] = BRDF_NO_INDEX;
        if (kind != POSITIONS && (at == end || *at != '/' || ++at == end || *at == '/' || is_blank(*at)))
            continue;
        bool backward = *at == '-';
        const char *digits = at += backward || *at == '+';
        size_t number = 0, available = backward ? c->next[kind] : c->reader->totals[kind];
        for (; at < end && *at >= '0' && *at <= '9' && number <= MAX_VERTICES; at++)
            number = 10 * number + (size_t)(*at - '0');
        if (at == digits)
            return CORNER_MALFORMED;
        if (!number || number > available)
            return kind;
        indices[kind] = (uint32_t)(backward ? available - number : number - 1);
    }
    if (!at_word_end((brdf_slice){at, end}))
        return CORNER_MALFORMED;
    rest->at = at;
    return CORNER_READ;
}

static bool parse_corner(const cursor *c, brdf_slice word, uint32_t indices[3]) {
    static const char *const kinds[] = {"vertex", "texture coordinate", "normal"};
    int result = take_corner(c, &word, indices);
    if (result == CORNER_MALFORMED)
        return BAD_LINE(c, "'%.*s' is not a corner of a face, such as 7, 7/2, 7//3 or 7/2/3",
                        BRDF_SHOW(word));
    return result == CORNER_READ ||
           BAD_LINE(c, "the %s index in '%.*s' is out of range: there are %zu, counted from 1", kinds[result],
                    BRDF_SHOW(word), c->reader->totals[result]);
}

/* Stores the face as a fan. One of fewer than three corners covers nothing, and is passed over. */
static bool parse_face(cursor *c) {
    const brdf_obj_content *content = c->reader->content;
    uint32_t *arrays[] = {content->soup.corner_positions, content->soup.corner_uvs,
                          content->soup.corner_normals};
    uint32_t corners[3][3];
    for (size_t count = 0; skip_blanks(&c->line), c->line.at < c->line.end; count++) {
        uint32_t *corner = corners[count < 2 ? count : 2];
        brdf_slice word;
        if (take_corner(c, &c->line, corner) != CORNER_READ) {
            if (!take_word(c, &word))
                break;
            if (!parse_corner(c, word, corner))
                return false;
        }
        if (count < 2)
            continue;
        size_t triangle = c->next[TRIANGLES]++;
        content->continues_face[triangle] = count > 2;
        for (int kind = POSITIONS; kind <= NORMALS; kind++)
            for (size_t k = 0; arrays[kind] && k < 3; k++)
                arrays[kind][3 * triangle + k] = corners[k][kind];
        memcpy(corners[1], corners[2], sizeof corners[1]);
    }
    return true;
}

static bool parse_chunk(const reader *r, const chunk *own, brdf_error *error) {
    cursor c = {.text = {.rest = own->text, .line = own->firsts[LINES]}, .reader = r, .error = error};
    memcpy(c.next, own->firsts, sizeof c.next);
    while (brdf_text_line(&c.text, &c.line)) {
        brdf_obj_keyword keyword = take_keyword(&c.line);
        if (keyword <= BRDF_OBJ_SMOOTHING)
            r->content->labels[c.next[LABELS]++] =
                (brdf_obj_label){keyword, brdf_slice_trim(c.line), c.next[TRIANGLES]};
        else if (keyword != BRDF_OBJ_OTHER &&
                 !(keyword == BRDF_OBJ_FACE ? parse_face(&c) : parse_vertex(&c, keyword)))
            return false;
    }
    return true;
}

static bool mend_faces(const reader *r, const chunk *own, brdf_error *error) {
    size_t end = own->firsts[TRIANGLES] + own->counts[TRIANGLES];
    for (size_t first = own->firsts[TRIANGLES], next; first < end; first = next) {
        for (next = first + 1; next < end && r->content->continues_face[next];)
            next++;
        if (next - first > 1 && !brdf_triangulate_fan(&r->content->soup, first, next - first, error))
            return false;
    }
    return true;
}

typedef struct pass {
    const reader *reader;
    bool (*work)(const reader *r, const chunk *own, brdf_error *error);
    brdf_error *errors; /* each worker's first */
    size_t *failed_chunks;
} pass;

static void run_chunk(void *context, size_t index, int worker) {
    const pass *p = context;
    if (!p->errors[worker].status && !p->work(p->reader, &p->reader->chunks[index], &p->errors[worker]))
        p->failed_chunks[worker] = index;
}

/* Reports the error that is first in the file, whichever thread met it. */
static bool run_pass(pass p, brdf_pool *pool, brdf_error *error) {
    size_t workers = (size_t)brdf_pool_size(pool), first = SIZE_MAX;
    p.errors = brdf_allocate(workers, sizeof *p.errors, error);
    p.failed_chunks = brdf_allocate(workers, sizeof *p.failed_chunks, error);
    bool allocated = p.errors && p.failed_chunks;
    if (allocated)
        brdf_pool_run(pool, p.reader->chunk_count, run_chunk, &p);
    for (size_t k = 0; allocated && k < workers; k++)
        if (p.errors[k].status && p.failed_chunks[k] < first) {
            first = p.failed_chunks[k];
            if (error)
                *error = p.errors[k];
        }
    free(p.errors);
    free(p.failed_chunks);
    return allocated && first == SIZE_MAX;
}

/* A chunk ends after a whole line that is not continued. */
static void cut_chunks(reader *r, brdf_text text) {
    for (brdf_slice line; text.rest.at < text.rest.end;) {
        const char *start = text.rest.at;
        text.rest.at = text.rest.end - start > CHUNK_BYTES ? start + CHUNK_BYTES : text.rest.end;
        brdf_text_line(&text, &line);
        while (brdf_text_line(&text, &line) && ends_in_backslash(line))
            continue;
        r->chunks[r->chunk_count++].text = (brdf_slice){start, text.rest.at};
    }
}

static bool allocate_content(reader *r, brdf_error *error) {
    size_t *totals = r->totals;
    for (chunk *own = r->chunks; own < r->chunks + r->chunk_count; own++)
        for (int k = 0; k < COUNTERS; k++) {
            own->firsts[k] = totals[k];
            totals[k] += own->counts[k];
        }
    if (totals[TRIANGLES] > BRDF_MAX_TRIANGLES)
        return BRDF_BAD_INPUT(error, r->name, 0, "%zu triangles are past the limit of %d", totals[TRIANGLES],
                              BRDF_MAX_TRIANGLES);
    if (totals[POSITIONS] > MAX_VERTICES || totals[UVS] > MAX_VERTICES || totals[NORMALS] > MAX_VERTICES)
        return BRDF_BAD_INPUT(error, r->name, 0, "its vertices are past the limit of %d", MAX_VERTICES);
    brdf_obj_content *content = r->content;
    brdf_soup *soup = &content->soup;
    soup->position_count = totals[POSITIONS];
    soup->triangle_count = totals[TRIANGLES];
    content->label_count = totals[LABELS];
    soup->positions = brdf_allocate(totals[POSITIONS], sizeof *soup->positions, error);
    soup->uvs = brdf_allocate(totals[UVS], sizeof *soup->uvs, error);
    soup->normals = brdf_allocate(totals[NORMALS], sizeof *soup->normals, error);
    content->labels = brdf_allocate(totals[LABELS], sizeof *content->labels, error);
    content->continues_face = brdf_allocate(totals[TRIANGLES], sizeof *content->continues_face, error);
    uint32_t **arrays[] = {&soup->corner_positions, &soup->corner_uvs, &soup->corner_normals};
    for (int kind = POSITIONS; kind <= NORMALS; kind++) {
        *arrays[kind] = totals[kind] ? brdf_allocate(totals[TRIANGLES], 3 * sizeof(uint32_t), error) : NULL;
        if (totals[kind] && !*arrays[kind])
            return false;
    }
    return soup->positions && soup->uvs && soup->normals && content->labels && content->continues_face;
}

bool brdf_obj_read_statements(const brdf_text *text, brdf_pool *pool, brdf_obj_content *content,
                              brdf_error *error) {
    *content = (brdf_obj_content){0};
    reader r = {.name = text->name, .content = content};
    r.chunks =
        brdf_allocate((size_t)(text->rest.end - text->rest.at) / CHUNK_BYTES + 1, sizeof(chunk), error);
    if (!r.chunks)
        return false;
    cut_chunks(&r, *text);
    brdf_pool_run(pool, r.chunk_count, count_chunk, &r);
    bool read = allocate_content(&r, error) &&
                run_pass((pass){.reader = &r, .work = parse_chunk}, pool, error) &&
                run_pass((pass){.reader = &r, .work = mend_faces}, pool, error);
    free(r.chunks);
    return read;
}

#include "programs/cli/cli.h"

#include "common/clock.h"
#include "common/json.h"
#include "common/limits.h"
#include "common/output.h"
#include "common/text.h"

#include <getopt.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { MAX_OPTIONS = 64, MAX_CONDITIONS = 64, FIRST_LONG_CODE = 256, MESSAGE_SIZE = 4096 };

#define QUIET_SECONDS 0.3
#define REDRAW_SECONDS 0.05

static const char *program_name = "brdf";
static bool json_wanted, progress_shown;
static double start_time;

static void end_between_outputs(int number) {
    if (brdf_output_defers_signal(number))
        return;
    signal(number, SIG_DFL);
    raise(number);
}

void cli_start(const char *program) {
    program_name = program;
    start_time = clock_seconds();
    signal(SIGXFSZ, SIG_IGN);
    static const int endings[] = {SIGHUP, SIGINT, SIGTERM};
    struct sigaction earlier, action = {.sa_handler = end_between_outputs, .sa_flags = SA_RESTART};
    for (size_t k = 0; k < BRDF_COUNT(endings); k++)
        if (!sigaction(endings[k], NULL, &earlier) && earlier.sa_handler == SIG_DFL) /* not under nohup */
            sigaction(endings[k], &action, NULL);
}

static void clear_progress(void) {
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

static void mask_controls(char *text) {
    for (unsigned char *at = (unsigned char *)text; *at; at++) {
        if (at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0) /* the C1 controls, in UTF-8 */
            at[0] = at[1] = '?';
        if ((*at < ' ' && *at != '\n' && *at != '\t') || *at == 0x7f)
            *at = '?';
    }
}

void cli_say(const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    mask_controls(message);
    clear_progress();
    fprintf(stderr, "%s\n", message);
}

static void print_json_error(const char *message) {
    if (json_wanted)
        cli_print_json(json_pack("{so}", "error", brdf_json_text(message)));
}

void cli_usage_error(const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    cli_say("%s: %s\nTry '%s --help'.", program_name, message, program_name);
    print_json_error(message);
    exit(CLI_BAD_USAGE);
}

int cli_finish(void) {
    clear_progress();
    if (!fflush(stdout) && !ferror(stdout))
        return CLI_DONE;
    brdf_error error;
    brdf_set_system_error(&error, NULL, "write");
    cli_say("%s: standard output: %s", program_name, error.cause);
    return CLI_FAILED;
}

/* Undoes brdf_append_option, up to the end of the line. */
static json_t *take_arguments(const char **line) {
    json_t *list = json_array();
    char word[MESSAGE_SIZE], *end = word;
    bool quoted = false;
    for (const char *at = *line; end < word + sizeof word - 1; at++) {
        bool ends_line = !*at || *at == '\n';
        if (ends_line || (*at == ' ' && !quoted)) {
            *end = '\0';
            json_array_append_new(list, brdf_json_text(end = word));
        } else if (*at == '\'') {
            quoted = !quoted;
        } else {
            at += *at == '\\' && !quoted && at[1] == '\'';
            *end++ = *at;
        }
        *line = at;
        if (ends_line)
            break;
    }
    return list;
}

static void add_suggestions(json_t *list, const json_t *message) {
    const char *line = json_is_string(message) ? json_string_value(message) : "";
    while ((line = brdf_first_suggestion(line))) {
        json_t *arguments = take_arguments(&line);
        bool is_new = true;
        for (size_t k = 0; k < json_array_size(list); k++)
            is_new &= !json_equal(json_array_get(list, k), arguments);
        if (is_new)
            json_array_append(list, arguments);
        json_decref(arguments);
    }
}

static void list_suggestions(json_t *object) {
    const json_t *warnings = json_object_get(object, "warnings");
    json_t *list = json_array();
    add_suggestions(list, json_object_get(object, "error"));
    for (size_t k = json_array_size(warnings); k-- > 0;) /* a table's own come last, and matter most */
        add_suggestions(list, json_array_get(warnings, k));
    if (json_array_size(list))
        json_object_set(object, "suggestions", list);
    json_decref(list);
}

int cli_print_json(json_t *object) {
    list_suggestions(object);
    brdf_buffer text = {0};
    brdf_json_print(&text, object);
    json_decref(object);
    bool printed = !text.failed;
    clear_progress();
    if (printed)
        puts(text.bytes);
    else
        cli_say("%s: out of memory", program_name);
    brdf_buffer_release(&text);
    return printed ? cli_finish() : CLI_FAILED;
}

int cli_fail(const brdf_error *error) {
    char message[MESSAGE_SIZE];
    cli_say("%s: %s", program_name, brdf_error_text(error, message, sizeof message));
    print_json_error(message);
    return error->status == BRDF_ERROR_ARGUMENT ? CLI_BAD_USAGE : CLI_FAILED;
}

/* A line that wraps cannot be drawn over. */
static void cut_to_terminal(char *line) {
    struct winsize window;
    size_t end = !ioctl(STDERR_FILENO, TIOCGWINSZ, &window) && window.ws_col ? window.ws_col - 1u : 79;
    if (end > strcspn(line, "\n\t"))
        end = strcspn(line, "\n\t");
    while (end && (line[end] & 0xc0) == 0x80)
        end--;
    line[end] = '\0';
}

bool cli_progress(void *unused, double fraction, const char *stage) {
    (void)unused;
    static double drawn_at;
    double now = clock_seconds();
    if (fraction >= 1) {
        clear_progress();
    } else if (now - start_time > QUIET_SECONDS && (!progress_shown || now - drawn_at > REDRAW_SECONDS) &&
               isatty(STDERR_FILENO)) {
        char line[256];
        brdf_format(line, sizeof line, "%3.0f%%  %s", floor(100 * fraction), stage ? stage : "");
        mask_controls(line);
        cut_to_terminal(line);
        fprintf(stderr, "\r\033[K%s", line);
        progress_shown = true;
        drawn_at = now;
    }
    return true;
}

static bool whole_number(brdf_slice text, double *number) {
    return brdf_slice_number(text, number) && *number == floor(*number);
}

void cli_parse_shard(const char *text, int *index, int *count) {
    const char *slash = strchr(text, '/');
    double i, n;
    if (!slash || !whole_number((brdf_slice){text, slash}, &i) ||
        !whole_number(brdf_slice_of(slash + 1), &n) || i < 1 || i > n || n > 1e6)
        cli_usage_error("--shard takes I/N with I from 1 to N, not '%s'", text);
    *index = (int)i - 1;
    *count = (int)n;
}

static void store_option(const cli_option *option, const char *value) {
    double number;
    if (option->flag)
        *option->flag = 1;
    else if (option->count && *option->count == (size_t)option->most)
        cli_usage_error("%s is given more often than the limit of %d", option->name, option->most);
    else if (option->text)
        option->text[option->count ? (*option->count)++ : 0] = value;
    else if (whole_number(brdf_slice_of(value), &number) && number >= option->least && number <= option->most)
        *option->number = (int)number;
    else
        cli_usage_error("%s takes a whole number from %d to the limit of %d, not '%s'", option->name,
                        option->least, option->most, value);
}

static _Noreturn void reject_option(const cli_option *options, size_t count, const char *typed) {
    if (optopt >= FIRST_LONG_CODE)
        cli_usage_error("%s takes no value", options[optopt - FIRST_LONG_CODE].name);
    if (optopt)
        cli_usage_error("unknown option '-%c'", optopt);
    char name[64];
    brdf_format(name, sizeof name, "%.*s", (int)strcspn(typed, "="), typed);
    brdf_error error = {0};
    brdf_find_name((brdf_names){options, count, sizeof *options}, name, "option", &error);
    cli_usage_error("%s", error.cause);
}

static void read_options(int argc, char **argv, const cli_option *options, size_t count) {
    struct option long_options[MAX_OPTIONS + 1] = {{0}};
    char letters[2 * MAX_OPTIONS + 2] = ":", *letter = letters + 1;
    for (size_t k = 0; k < count; k++) {
        long_options[k] =
            (struct option){options[k].name + 2, options[k].flag ? no_argument : required_argument, NULL,
                            FIRST_LONG_CODE + (int)k};
        if (options[k].letter)
            *letter++ = options[k].letter;
        if (options[k].letter && !options[k].flag)
            *letter++ = ':';
    }
    for (int code; (code = getopt_long(argc, argv, letters, long_options, NULL)) != -1;) {
        if (code == ':')
            cli_usage_error("%s needs a value", argv[optind - 1]);
        if (code == '?')
            reject_option(options, count, argv[optind - 1]);
        for (size_t k = 0; k < count; k++)
            if (code == FIRST_LONG_CODE + (int)k || code == options[k].letter)
                store_option(&options[k], optarg);
    }
}

void cli_parse(int argc, char **argv, const cli_option *options, size_t count, const char *help,
               cli_arguments *arguments) {
    static const char *conditions[MAX_CONDITIONS];
    *arguments = (cli_arguments){.source = {.size = sizeof arguments->source, .where = conditions}};
    int wants_help = 0, wants_version = 0;
    cli_option all[MAX_OPTIONS] = {
        {"--help", 'h', .flag = &wants_help},
        {"--version", .flag = &wants_version},
        {"--json", .flag = &arguments->json},
        {"--threads", .number = &arguments->threads, .least = 1, .most = BRDF_MAX_THREADS},
        {"--radians", .flag = &arguments->source.radians},
        {"--cosine-weighted", .flag = &arguments->source.cosine_weighted},
        {"--isotropic", .flag = &arguments->source.isotropic},
        {"--columns", .text = &arguments->source.columns},
        {"--where", .text = conditions, .most = MAX_CONDITIONS, .count = &arguments->source.where_count},
        {"--unit", .text = &arguments->source.unit},
        {"--cosine", .text = &arguments->source.cosine},
        {"--azimuth-from", .text = &arguments->source.azimuth_from},
        {"--elevation", .flag = &arguments->source.elevation},
        {"--scale", .text = &arguments->source.scale},
        {"--angle-scale", .text = &arguments->source.angle_scale},
        {"--wavelength", .text = &arguments->source.wavelength},
        {"--side", .text = &arguments->source.side},
        {"--sheet", .text = &arguments->source.sheet},
        {"--utia", .text = &arguments->source.utia}};
    size_t total = 0;
    while (all[total].name)
        total++;
    for (size_t k = 0; k < count && total < MAX_OPTIONS; k++)
        all[total++] = options[k];
    /* Known beforehand, so that a mistake ahead of --json is answered in JSON too. */
    for (int k = 1; k < argc && strcmp(argv[k], "--") != 0; k++)
        json_wanted |= !strcmp(argv[k], "--json");
    read_options(argc, argv, all, total);
    if (wants_help)
        fputs(help, stdout);
    else if (wants_version)
        printf("%s %s\n", program_name, brdf_version());
    if (wants_help || wants_version)
        exit(cli_finish());
    json_wanted = arguments->json;
    arguments->operands = argv + optind;
    arguments->operand_count = argc - optind;
}

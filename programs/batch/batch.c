/* Running a batch: first finding what is up to date, then fitting the rest, one source to a thread. */
#include "programs/batch/batch.h"

#include "common/clock.h"
#include "common/inputs.h"
#include "common/memory.h"
#include "common/output.h"
#include "common/path.h"
#include "common/pool.h"
#include "programs/batch/bands.h"
#include "programs/batch/claims.h"
#include "programs/batch/record.h"
#include "programs/batch/summary.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <unistd.h>

/* Of one source's progress; the rest is saving. */
#define READING_SHARE 0.05
#define FITTING_SHARE 0.9

typedef struct batch_run batch_run;

typedef struct job {
    batch_run *run;
    brdf_batch_item *item;
    double fraction;
} job;

struct batch_run {
    const brdf_batch_options *options;
    job *jobs;
    size_t job_count;
    int threads_per_job;
    pthread_mutex_t lock; /* guards what follows, and the callbacks */
    double fraction_sum;
    size_t finished;
};

static void advance(job *work, double fraction, bool finished) {
    batch_run *run = work->run;
    pthread_mutex_lock(&run->lock);
    run->fraction_sum += fraction - work->fraction;
    work->fraction = fraction;
    run->finished += finished;
    if (run->options->on_progress)
        run->options->on_progress(run->fraction_sum / (double)run->job_count, run->finished, run->job_count);
    pthread_mutex_unlock(&run->lock);
}

static bool follow_fit(void *work, double fraction, const char *stage) {
    (void)stage;
    advance(work, READING_SHARE + FITTING_SHARE * fraction, false);
    return true;
}

static void check_job(void *context, size_t index, int worker) {
    (void)worker;
    batch_run *run = context;
    job *work = &run->jobs[index];
    brdf_checksum source = brdf_batch_checksum(work->item);
    if (!run->options->force)
        work->item->row = brdf_record_load(work->item, run->options, &source);
    if (work->item->row)
        work->item->outcome = BRDF_BATCH_UP_TO_DATE;
}

static bool save_thumbnail(const brdf_material *material, const char *path, int threads, brdf_error *error) {
    brdf_render_options options = {.size = sizeof options,
                                   .width = BRDF_THUMBNAIL_SIDE,
                                   .height = BRDF_THUMBNAIL_SIDE,
                                   .threads = threads};
    brdf_scene *scene = brdf_scene_from_material(material, error);
    brdf_image *image = scene ? brdf_render(scene, &options, error) : NULL;
    bool saved = image && brdf_image_write(image, path, threads, error);
    brdf_image_free(image);
    brdf_scene_free(scene);
    return saved;
}

brdf_source_options brdf_batch_source_options(const brdf_batch_item *item,
                                              const brdf_batch_options *options) {
    brdf_source_options own = options->source;
    if (brdf_wants_every_band(&own))
        own.wavelength = *item->band ? item->band : NULL;
    return own;
}

static bool fit_and_save(job *work, brdf_error *error) {
    const brdf_batch_options *options = work->run->options;
    brdf_batch_item *item = work->item;
    brdf_fit_options fit = options->fit;
    fit.threads = work->run->threads_per_job;
    fit.progress = follow_fit;
    fit.user = work;
    brdf_batch_paths paths;
    brdf_batch_find_paths(&paths, options->output, item->name);
    if (!brdf_material_check_destination(paths.material, error))
        return false;
    double start = clock_seconds();
    brdf_source_options reading = brdf_batch_source_options(item, options);
    brdf_source *source = brdf_source_open(item->source, &reading, error);
    advance(work, READING_SHARE, false);
    brdf_material *material = source ? brdf_fit(source, &fit, error) : NULL;
    bool had_report = brdf_path_exists(paths.report);
    bool saved = material && brdf_material_save(material, paths.material, error);
    double seconds = clock_seconds() - start;
    /* Saving removes the earlier fit's report, and leaves a page of the user's own. */
    bool wants_report = options->reports || (had_report && !brdf_path_exists(paths.report));
    saved = saved && save_thumbnail(material, paths.thumbnail, fit.threads, error) &&
            (!wants_report || brdf_material_save_report(material, source, paths.report, fit.threads, error));
    if (saved)
        item->row = brdf_row_of_material(item, material, seconds);
    brdf_material_free(material);
    brdf_source_free(source);
    return saved && (item->row || BRDF_OUT_OF_MEMORY(error)) && brdf_record_save(item, options, error);
}

static void record_failure(job *work, brdf_error *error) {
    batch_run *run = work->run;
    brdf_batch_item *item = work->item;
    char message[sizeof *error];
    brdf_blame_file(error, item->source);
    brdf_error_text(error, message, sizeof message);
    item->outcome = BRDF_BATCH_FAILED;
    json_decref(item->row);
    item->row = brdf_row_of_failure(item, message);
    brdf_record_save(item, run->options, NULL); /* for other shards' summaries, if it can be */
    pthread_mutex_lock(&run->lock);
    if (run->options->on_failure)
        run->options->on_failure(message);
    pthread_mutex_unlock(&run->lock);
}

static void fit_job(void *context, size_t index, int worker) {
    (void)worker;
    job *work = &((batch_run *)context)->jobs[index];
    brdf_error error;
    if (fit_and_save(work, &error))
        work->item->outcome = BRDF_BATCH_FITTED;
    else
        record_failure(work, &error);
    advance(work, 1, true);
}

static bool run_jobs(brdf_batch *batch, const brdf_batch_options *options, brdf_error *error) {
    batch_run run = {.options = options, .lock = PTHREAD_MUTEX_INITIALIZER};
    run.jobs = brdf_allocate(batch->count, sizeof *run.jobs, error);
    brdf_pool *pool = run.jobs ? brdf_pool_create(options->fit.threads, error) : NULL;
    if (!pool) {
        free(run.jobs);
        return false;
    }
    size_t own = 0;
    for (size_t k = (size_t)options->shard; k < batch->count; k += (size_t)options->shard_count)
        run.jobs[own++] = (job){.run = &run, .item = &batch->items[k]};
    brdf_pool_run(pool, own, check_job, &run);
    for (size_t k = 0; k < own; k++)
        if (run.jobs[k].item->outcome == BRDF_BATCH_PENDING)
            run.jobs[run.job_count++] = run.jobs[k];
    size_t threads = (size_t)brdf_pool_size(pool);
    run.threads_per_job = run.job_count && run.job_count < threads ? (int)(threads / run.job_count) : 1;
    brdf_pool_run(pool, run.job_count, fit_job, &run);
    brdf_pool_free(pool);
    free(run.jobs);
    return true;
}

static bool cancel(void *user, double fraction, const char *stage) {
    (void)user;
    (void)fraction;
    (void)stage;
    return false;
}

/* Starts a fit and cancels it, so that a mistake in the options is reported once and not for every source. */
static bool check_options(const brdf_batch_options *options, brdf_error *error) {
    brdf_fit_options fit = options->fit;
    fit.progress = cancel;
    brdf_error problem = {0};
    brdf_source_options reading = brdf_batch_source_options(&(brdf_batch_item){0}, options);
    brdf_source *source = brdf_source_open(BRDF_BATCH_PROBE, &reading, &problem);
    brdf_material_free(source ? brdf_fit(source, &fit, &problem) : NULL);
    brdf_source_free(source);
    return problem.status != BRDF_ERROR_ARGUMENT || BRDF_BAD_ARGUMENT(error, "%s", problem.cause);
}

typedef struct shared_paths {
    char *summary, *index, *thumbnails, *records, *lock;
} shared_paths;

/* Once the records' folder is there, the other names are the batch's. */
static bool claim_output(const char *output, const shared_paths *paths, brdf_error *error) {
    const char *own_file = NULL;
    if (brdf_path_exists(paths->thumbnails) && !brdf_batch_wrote(paths->index))
        own_file = paths->thumbnails;
    if (brdf_path_exists(paths->index) && !brdf_batch_wrote(paths->index))
        own_file = paths->index;
    if (brdf_path_exists(paths->summary) && !brdf_batch_wrote(paths->summary))
        own_file = paths->summary;
    if (own_file && !brdf_path_exists(paths->records))
        return BRDF_BAD_INPUT(
            error, own_file, 0,
            "a batch did not write this, so it is not replaced; choose another output folder");
    return brdf_make_folder(output, error) && brdf_make_folder(paths->records, error);
}

/* Before any fit is saved, and for other shards too: one item's output may be another's source. */
static bool note_sources(const brdf_batch *batch, brdf_error *error) {
    for (const brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++) {
        char description[PATH_MAX];
        brdf_format(description, sizeof description, "%s/" BRDF_MATERIAL_FILE, item->source);
        if (!brdf_note_input(item->source, BRDF_ROLE_INPUT, error) ||
            !brdf_note_input(description, BRDF_ROLE_INPUT, error))
            return false;
    }
    return true;
}

/* Shards that share the folder take turns. Negative where there is no locking. */
static int take_turn(const shared_paths *paths) {
    int lock = open(paths->lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock >= 0)
        flock(lock, LOCK_EX);
    return lock;
}

static void end_turn(int lock) {
    if (lock >= 0)
        close(lock);
}

/* The first shard names the sources of all. */
static bool claim_names(brdf_batch *batch, const char *output, const shared_paths *paths, brdf_error *error) {
    int lock = take_turn(paths);
    bool claimed = brdf_batch_claim_names(batch, output, error);
    end_turn(lock);
    return claimed;
}

/* The last shard to finish sees, and lists, the results of all. */
static bool write_summaries(brdf_batch *batch, const brdf_batch_options *options, const shared_paths *paths,
                            brdf_error *error) {
    int lock = take_turn(paths);
    for (brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++) {
        if (item->outcome == BRDF_BATCH_PENDING)
            item->row = brdf_record_load(item, options, NULL);
        brdf_batch_paths own;
        brdf_batch_find_paths(&own, options->output, item->name);
        item->has_report = brdf_path_exists(own.report);
    }
    brdf_buffer table = {0}, page = {0};
    brdf_print_summary(&table, batch);
    brdf_print_index(&page, batch);
    bool written =
        brdf_write_buffer(paths->summary, &table, error) && brdf_write_buffer(paths->index, &page, error);
    brdf_buffer_release(&table);
    brdf_buffer_release(&page);
    end_turn(lock);
    return written;
}

bool brdf_batch_run(brdf_batch *batch, const brdf_batch_options *options, brdf_error *error) {
    const char *output = options->output;
    shared_paths paths = {brdf_path_join(output, BRDF_BATCH_SUMMARY, error),
                          brdf_path_join(output, BRDF_BATCH_INDEX, error),
                          brdf_path_join(output, BRDF_BATCH_THUMBNAILS, error),
                          brdf_path_join(output, BRDF_BATCH_RECORDS, error),
                          brdf_path_join(output, BRDF_BATCH_RECORDS "/lock", error)};
    bool done = paths.summary && paths.index && paths.thumbnails && paths.records && paths.lock &&
                check_options(options, error) && claim_output(output, &paths, error) &&
                (!brdf_wants_every_band(&options->source) ||
                 brdf_batch_split_into_bands(batch, &options->source, error)) &&
                note_sources(batch, error) && claim_names(batch, output, &paths, error) &&
                run_jobs(batch, options, error) && write_summaries(batch, options, &paths, error);
    free(paths.summary);
    free(paths.index);
    free(paths.thumbnails);
    free(paths.records);
    free(paths.lock);
    return done;
}

/* brdf-render: loads a scene, draws its frames, and says what was done. */
#include "programs/render/parts.h"

#include "common/clock.h"
#include "common/json.h"
#include "programs/result.h"

typedef struct run {
    request asked;
    brdf_scene *scene;
    brdf_renderer *renderer;
    brdf_viewpoint viewpoint;
    brdf_placement placement; /* of the object that is turned, as the scene has it */
    brdf_error error;
    json_t *result; /* what the library tells of the scene and of the last frame */
    json_t *frames; /* the paths written */
    double load_ms, setup_ms, frame_ms, first_frame_ms, write_ms, psnr;
} run;

static double milliseconds_since(double start) {
    return 1e3 * (clock_seconds() - start);
}

static bool load(run *r) {
    double start = clock_seconds();
    r->scene = brdf_scene_open(r->asked.scene, &r->asked.load, &r->error);
    if (!r->scene)
        return false;
    r->viewpoint =
        brdf_scene_viewpoint(r->scene, r->asked.render.width, r->asked.render.height, r->asked.turntable);
    r->placement.size = sizeof r->placement;
    if (r->asked.turned_object >= 0 &&
        !brdf_scene_placement(r->scene, (size_t)r->asked.turned_object, &r->placement, &r->error))
        return false;
    r->load_ms = milliseconds_since(start);
    start = clock_seconds();
    r->renderer = brdf_renderer_create(r->scene, &r->asked.render, &r->error);
    r->setup_ms = milliseconds_since(start);
    return r->renderer;
}

static bool write_picture(run *r, const brdf_image *image, const char *path) {
    double start = clock_seconds();
    bool written = brdf_image_write(image, path, r->asked.common.threads, &r->error);
    r->write_ms += milliseconds_since(start);
    return written &&
           (!json_array_append_new(r->frames, brdf_json_text(path)) || BRDF_OUT_OF_MEMORY(&r->error));
}

static int compare_times(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* About the axis along the camera's `up` through the middle of the object's box. An orbit does that to each
 * column of the transform. */
static bool turn_object(run *r, double turns) {
    const brdf_placement *start = &r->placement;
    double transform[12];
    for (int column = 0; column < 4; column++) {
        brdf_viewpoint arm = r->viewpoint;
        for (int k = 0; k < 3; k++) {
            arm.eye[k] = start->transform[4 * k + column];
            arm.target[k] = column == 3 ? (start->low[k] + start->high[k]) / 2 : 0;
        }
        arm = brdf_viewpoint_orbit(&arm, turns);
        for (int k = 0; k < 3; k++)
            transform[4 * k + column] = arm.eye[k];
    }
    return brdf_scene_set_transform(r->scene, (size_t)r->asked.turned_object, transform, &r->error);
}

static const brdf_image *draw_frame(run *r, double turns) {
    const bool turns_object = r->asked.turned_object >= 0;
    const brdf_viewpoint viewpoint = brdf_viewpoint_orbit(&r->viewpoint, turns_object ? 0 : turns);
    return !turns_object || turn_object(r, turns) ? brdf_renderer_frame(r->renderer, &viewpoint, &r->error)
                                                  : NULL;
}

/* Draws `count` frames, each written if they are a turntable's, and gives the last. */
static const brdf_image *draw_frames(run *r, int count) {
    const request *asked = &r->asked;
    double *times = brdf_allocate((size_t)count, sizeof *times, &r->error);
    const brdf_image *image = NULL;
    for (int k = 0; times && k < count && (image || !k); k++) {
        int frame = asked->shard + k * asked->shard_count;
        cli_progress(NULL, (double)k / count, "drawing");
        double start = clock_seconds();
        image = draw_frame(r, asked->turntable ? (double)frame / asked->turntable : 0);
        times[k] = milliseconds_since(start);
        if (image && asked->turntable) {
            char *path = frame_path(asked, frame, &r->error);
            image = path && write_picture(r, image, path) ? image : NULL;
            free(path);
        }
    }
    if (image) {
        r->first_frame_ms = r->setup_ms + times[0];
        qsort(times, (size_t)count, sizeof *times, compare_times);
        r->frame_ms = (times[(count - 1) / 2] + times[count / 2]) / 2;
    }
    free(times);
    return image;
}

static bool write_comparison(run *r, const brdf_image *factors) {
    cli_progress(NULL, 0.5, "drawing the reference");
    if (!brdf_scene_use_sources(r->scene, &r->error))
        return false;
    brdf_image *source = brdf_render(r->scene, &r->asked.render, &r->error);
    brdf_image *panels = source ? brdf_image_compare(source, factors, &r->psnr, &r->error) : NULL;
    bool written = panels && write_picture(r, panels, r->asked.output);
    brdf_image_free(source);
    brdf_image_free(panels);
    return written;
}

static bool draw(run *r) {
    const request *asked = &r->asked;
    if (asked->turntable) {
        int count = (asked->turntable - asked->shard + asked->shard_count - 1) / asked->shard_count;
        return !count || draw_frames(r, count);
    }
    const brdf_image *image = draw_frames(r, asked->benchmark ? asked->benchmark : 1);
    return image && (asked->compare ? write_comparison(r, image) : write_picture(r, image, asked->output));
}

static bool gather_result(run *r) {
    r->result = parse_result(brdf_scene_info(r->scene, &r->error), &r->error);
    json_t *frame = r->result ? parse_result(brdf_renderer_info(r->renderer, &r->error), &r->error) : NULL;
    if (!frame)
        return false;
    const brdf_render_options *asked = &r->asked.render;
    bool failed =
        json_object_update_new(r->result, frame) ||
        (asked->width && json_object_update_new(r->result, json_pack("{si si}", "width", asked->width,
                                                                     "height", asked->height)));
    return !failed || BRDF_OUT_OF_MEMORY(&r->error);
}

static int print_json(const run *r, double start) {
    const struct {
        const char *key;
        double value;
    } times[] = {{"load_ms", r->load_ms},   {"setup_ms", r->setup_ms},
                 {"frame_ms", r->frame_ms}, {"first_frame_ms", r->first_frame_ms},
                 {"write_ms", r->write_ms}, {"seconds", clock_seconds() - start}};
    json_t *report = json_pack("{so}", "output", brdf_json_text(r->asked.output));
    json_object_update(report, r->result);
    for (size_t k = 0; k < BRDF_COUNT(times); k++)
        json_object_set_new(report, times[k].key, brdf_json_figure(times[k].value));
    if (r->asked.compare)
        json_object_set_new(report, "psnr", brdf_json_figure(r->psnr));
    if (r->asked.turntable)
        json_object_set(report, "frames", r->frames);
    return cli_print_json(report);
}

static int print_summary(const run *r) {
    size_t count = json_array_size(r->frames);
    if (!count) {
        cli_say("This shard has none of the frames.");
        return cli_finish();
    }
    double threads = figure_at(r->result, "threads");
    cli_say("Wrote %s%s%s: %.0f x %.0f, %.0f triangles, %.1f ms a frame (%s, %.0f thread%s)",
            json_string_value(json_array_get(r->frames, 0)), count > 1 ? " to " : "",
            count > 1 ? json_string_value(json_array_get(r->frames, count - 1)) : "",
            figure_at(r->result, "width"), figure_at(r->result, "height"), figure_at(r->result, "triangles"),
            r->frame_ms, text_at(r->result, "kernel"), threads, threads == 1 ? "" : "s");
    if (r->asked.compare)
        cli_say("Source, factors and %d x their difference: PSNR %.1f dB",
                r->asked.render.linear ? 1 : BRDF_DIFFERENCE_GAIN, r->psnr);
    return cli_finish();
}

int main(int argc, char **argv) {
    double start = clock_seconds();
    cli_start("brdf-render");
    run r = {0};
    parse_request(argc, argv, &r.asked);
    if (r.asked.parts)
        return list_parts(&r.asked);
    r.frames = json_array();
    int status;
    if (load(&r) && draw(&r) && gather_result(&r)) {
        say_warnings(r.result, NULL);
        status = r.asked.common.json ? print_json(&r, start) : print_summary(&r);
    } else {
        status = cli_fail(&r.error);
    }
    json_decref(r.result);
    json_decref(r.frames);
    brdf_renderer_free(r.renderer);
    brdf_scene_free(r.scene);
    return status;
}

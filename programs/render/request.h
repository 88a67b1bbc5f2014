/* What brdf-render was asked to do. */
#ifndef BRDF_RENDER_REQUEST_H
#define BRDF_RENDER_REQUEST_H

#include "programs/cli/cli.h"

typedef struct request {
    cli_arguments common;
    const char *scene, *output;
    brdf_scene_options load;
    brdf_render_options render;
    int benchmark, compare, turntable, parts;
    int turned_object; /* -1: the turntable moves the camera */
    int shard, shard_count;
} request;

/* Exits after --help, --version or bad usage. */
void parse_request(int argc, char **argv, request *asked);

/* Where a frame of a turntable goes: spin.png gives spin-0007.png, and a folder gets frame-0007.png. */
char *frame_path(const request *asked, int frame, brdf_error *error);

#endif

/* brdf-render --parts. */
#ifndef BRDF_RENDER_PARTS_H
#define BRDF_RENDER_PARTS_H

#include "programs/render/request.h"

/* Prints a mesh file's parts, and returns the exit status. */
int list_parts(const request *asked);

#endif

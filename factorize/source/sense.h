/* A check of sense for tables that were joined, of which none alone has enough incidences to show it. */
#ifndef BRDF_SOURCE_SENSE_H
#define BRDF_SOURCE_SENSE_H

#include "factorize/source/source.h"

void brdf_check_sense(brdf_source *source);

#endif

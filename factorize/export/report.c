#include "factorize/export/report.h"

#include "common/output.h"
#include "factorize/export/escape.h"

bool brdf_write_report(const brdf_material *material, const brdf_source *source, const char *path,
                       int threads, brdf_error *error) {
    (void)source;
    (void)threads;
    brdf_buffer page = {0};
    brdf_buffer_print(&page, "<!doctype html>\n<meta charset=\"utf-8\">\n<title>Fit</title>\n<pre>");
    brdf_escape_html(&page, brdf_material_report(material));
    brdf_buffer_print(&page, "</pre>\n");
    bool written = brdf_write_buffer(path, &page, error);
    brdf_buffer_release(&page);
    return written;
}

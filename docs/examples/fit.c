#include <brdf.h>
#include <stdio.h>

int main(int argc, char **argv) {
    brdf_error error;
    brdf_source *source = brdf_source_open(argc > 1 ? argv[1] : "ggx:ax=0.1,ay=0.3", NULL, &error);
    brdf_material *material = source ? brdf_fit(source, NULL, &error) : NULL;
    bool saved = material && brdf_material_save(material, "fitted", &error);
    puts(saved ? brdf_material_report(material) : error.cause);
    brdf_material_free(material);
    brdf_source_free(source);
    return !saved;
}

/* The materials that a mesh file brings, in the terms of glTF's metallic-roughness model. */
#ifndef BRDF_MESH_FILE_MATERIAL_H
#define BRDF_MESH_FILE_MATERIAL_H

#include "common/text.h"
#include "render/image/texture.h"

/* Each multiplies the factor of its name. */
typedef enum brdf_file_map {
    BRDF_MAP_COLOUR,
    BRDF_MAP_NORMAL,
    BRDF_MAP_RELIEF,       /* heights or normals: exporters write either as an MTL's bump map */
    BRDF_MAP_TANGENT,      /* red and green are the anisotropy's direction, and blue scales its strength */
    BRDF_MAP_OPACITY,      /* by its alpha */
    BRDF_MAP_ROUGHNESS,    /* by its green */
    BRDF_MAP_METALLIC,     /* by its blue */
    BRDF_MAP_OCCLUSION,    /* red is the share of an environment's light that arrives */
    BRDF_MAP_TRANSMISSION, /* by its red */
    BRDF_MAP_SHEEN,
    BRDF_MAP_EMISSION,
    BRDF_FILE_MAP_COUNT
} brdf_file_map;

/* What a material may have that is not drawn as the file says. */
typedef enum brdf_lost_feature {
    BRDF_LOST_REFRACTION,
    BRDF_LOST_INVISIBILITY,
    BRDF_LOST_IRIDESCENCE,
    BRDF_LOST_OTHER_MAPS,
    BRDF_LOST_PLACEMENT,
    BRDF_LOST_MIRRORING,
    BRDF_LOST_UNMAPPED,
    BRDF_LOST_FEATURE_COUNT
} brdf_lost_feature;

typedef struct brdf_file_picture {
    char *name;           /* its path, or for one inside the mesh file a name for messages */
    unsigned char *bytes; /* of one inside the mesh file; else NULL */
    size_t size;
} brdf_file_picture;

/* What a surface's opacity means: nothing; that it has holes below a cut-off; or that it covers that share of
 * what lies behind. */
typedef enum brdf_alpha_mode { BRDF_OPAQUE, BRDF_MASK, BRDF_BLEND } brdf_alpha_mode;

/* Colours are linear. */
typedef struct brdf_file_material {
    char *name;
    float colour[3], metallic;
    float roughness;                    /* the square root of GGX's alpha */
    float specular[3];                  /* what the part that is not metal reflects at normal incidence */
    float specular_weight;              /* scales that reflection at every angle */
    float anisotropy, anisotropy_angle; /* 0 to 1; radians from the tangent */
    float sheen[3], sheen_roughness, clearcoat, clearcoat_roughness;
    float emission[3];                   /* radiance */
    float opacity, cutoff, transmission; /* the last is the share of the diffuse part that is thin glass */
    brdf_alpha_mode alpha_mode;
    bool is_opacity_grey; /* where its map has no alpha */
    bool is_one_sided, is_unlit, has_vertex_colours, has_vertex_alpha;
    float occlusion_strength;
    float relief_scale;               /* of a normal map's slopes, or a bump map's heights */
    size_t maps[BRDF_FILE_MAP_COUNT]; /* a picture's index + 1, or 0 */
    brdf_texture_place places[BRDF_FILE_MAP_COUNT];
    float uv_transform[2][3]; /* is applied to the mesh's texture coordinates, before any place */
    int uv_sets[2];           /* which of a glTF's sets are the mesh's first and second */
    unsigned lost;            /* a bit for each brdf_lost_feature */
} brdf_file_material;

typedef struct brdf_file_materials {
    brdf_file_material *items;
    brdf_file_picture *pictures;
    size_t count, capacity, picture_count, picture_capacity;
} brdf_file_materials;

/* What glass and most plastics reflect at normal incidence: a refractive index of 1.5. */
#define BRDF_DIELECTRIC_F0 0.04f

/* Appends a white, rough dielectric. The pointer lasts until the next is added. */
brdf_file_material *brdf_add_file_material(brdf_file_materials *materials, brdf_slice name,
                                           brdf_error *error);

/* Call once a material's places are as the file gives them, each moved, if only by the identity. That of its
 * map `first` is then built into the mesh's texture coordinates, which the tangents follow, and the others
 * start from there. */
void brdf_anchor_places(brdf_file_material *material, brdf_file_map first);

/* Takes over the picture's memory, and gives the number for `maps`. A NULL name is an earlier failure; both
 * give 0. */
size_t brdf_add_file_picture(brdf_file_materials *materials, brdf_file_picture picture, brdf_error *error);

void brdf_file_materials_release(brdf_file_materials *materials);

/* The path of a file that `neighbour` names, allowing for a name written on another machine. Where there is
 * no such file, the path that was meant. */
char *brdf_find_companion(const char *neighbour, brdf_slice name, brdf_error *error);

/* As brdf_file_open, but refuses a pipe or a device, where reading could wait for ever. */
bool brdf_open_companion(brdf_file *file, const char *path, brdf_error *error);

#endif

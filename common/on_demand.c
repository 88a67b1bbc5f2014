#include "common/on_demand.h"

#include "common/buffer.h"
#include "common/path.h"

#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#ifndef BRDF_LIB_FROM_BIN
#define BRDF_LIB_FROM_BIN "../lib/"
#endif

enum { PATH_BYTES = 4096 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* The path of the shared library or the program that this code is in. */
static bool find_own_file(char path[PATH_BYTES]) {
    Dl_info unused;
    struct link_map *own = NULL;
    if (dladdr1(&lock, &unused, (void **)&own, RTLD_DL_LINKMAP) && own && *own->l_name)
        return brdf_format(path, PATH_BYTES, "%s", own->l_name) < PATH_BYTES;
    ssize_t length = readlink("/proc/self/exe", path, PATH_BYTES - 1);
    path[length > 0 ? length : 0] = '\0';
    return length > 0;
}

/* A library of our own lies beside libbrdf, in an installed tree that may have been moved, or in the build.
 */
static void *open_library(const char *soname) {
    static const char *const folders[] = {"", BRDF_LIB_FROM_BIN, "../lib/"};
    char own[PATH_BYTES], path[PATH_BYTES];
    bool is_ours = !strncmp(soname, "libbrdf", strlen("libbrdf")) && find_own_file(own);
    for (size_t k = 0; is_ours && k < sizeof folders / sizeof *folders; k++) {
        brdf_format(path, sizeof path, "%.*s%s%s", (int)(brdf_path_name(own) - own), own, folders[k], soname);
        if (brdf_path_exists(path))
            return dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    }
    return dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
}

/* The library stays for good, even one that lacks a symbol: not all survive being unloaded. */
static bool load(brdf_library *library) {
    void *handle = open_library(library->soname);
    if (!handle)
        return false;
    char *pointer = (char *)(library + 1);
    for (const char *name = library->symbols; *name; name += strlen(name) + 1) {
        void *address = dlsym(handle, name);
        if (!address)
            return false;
        memcpy(pointer, &address, sizeof address);
        pointer += sizeof address;
    }
    library->handle = handle;
    return true;
}

bool brdf_load_library(brdf_library *library, const char *file, const char *kind, brdf_error *error) {
    pthread_mutex_lock(&lock);
    bool loaded =
        library->handle || load(library) ||
        BRDF_FAIL(error, BRDF_ERROR_SYSTEM, file, 0, "reading %s needs %s, which cannot be loaded: %s", kind,
                  library->name, dlerror());
    pthread_mutex_unlock(&lock);
    return loaded;
}

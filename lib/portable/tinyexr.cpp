// The code of tinyexr's header, where there is no built library of it.

#include <zlib.h>

#define TINYEXR_IMPLEMENTATION
#define TINYEXR_USE_MINIZ 0
#define TINYEXR_USE_OPENMP 0
#include <tinyexr.h>

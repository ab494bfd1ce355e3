/* For the linker rehearsal. */
#include "fuzz/rom/guest/nds/memory_map.h"

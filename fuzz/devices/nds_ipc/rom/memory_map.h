/* For the linker script. */
#include "fuzz/rom/guest/nds/memory_map.h"

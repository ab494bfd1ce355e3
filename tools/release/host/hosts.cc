// The header of each adapter that compiles without its host's source.
#include "adapters/dolphin/processor_interface.hh"
#include "adapters/recorder/ferry_recorder.h"
#include "adapters/sqlux/host.h"
#include "adapters/unicorn/ferry_unicorn.h"

/* Writes what a trace does as a value change dump. */
#ifndef FERRY_FUZZ_CLI_VCD_H
#define FERRY_FUZZ_CLI_VCD_H

#include "fuzz/engine/player.h"

typedef struct vcd_writer vcd_writer;

/* NULL once it has said why. */
vcd_writer *vcd_open(const char *path);
void vcd_watch(vcd_writer *w, player *p, const statement *access, uint32_t value);
/* Frees the writer. Returns whether the file was wanted and is now in place. */
bool vcd_close(vcd_writer *w, bool wanted);

#endif

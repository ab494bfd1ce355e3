/* What the Nintendo DS devices have in common. */
#ifndef FERRY_NDS_H
#define FERRY_NDS_H

#define FERRY_NDS_CLOCK_HZ 33513982U

/* The processor that makes an access. The numbers are those of melonDS and DeSmuME. */
typedef enum ferry_nds_cpu { FERRY_NDS_ARM9 = 0, FERRY_NDS_ARM7 = 1 } ferry_nds_cpu;

#endif

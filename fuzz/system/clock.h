/* Time on the wall. */
#ifndef FERRY_FUZZ_SYSTEM_CLOCK_H
#define FERRY_FUZZ_SYSTEM_CLOCK_H

/* It never steps back, and is the same in every process. */
double seconds_now(void);
void sleep_seconds(double seconds);

#endif

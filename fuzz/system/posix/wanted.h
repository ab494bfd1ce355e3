/* Comes first in each file here: it asks for POSIX.1-2008 with XSI, and for MAP_ANON. The BSDs give
 * all of that only when nothing is asked for. */
#ifndef FERRY_FUZZ_SYSTEM_POSIX_WANTED_H
#define FERRY_FUZZ_SYSTEM_POSIX_WANTED_H

/* NOLINTBEGIN(bugprone-reserved-identifier) */
#if defined(__linux__) || defined(__CYGWIN__)
#undef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#undef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1
#undef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif
/* NOLINTEND(bugprone-reserved-identifier) */

#endif

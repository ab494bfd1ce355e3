/* The files through which a program gets data options. One name never stands for two contents. */
#ifndef FERRY_FUZZ_EXEC_DATA_FILES_H
#define FERRY_FUZZ_EXEC_DATA_FILES_H

#include "fuzz/trace/statement.h"

/* Comes before the program is started, which learns of the folder from FERRY_DATA. */
void data_files_begin(void);
/* Appends the name of a file that holds `data`, which was made from `source`. The last `in_use`
 * files that were named are sure to stay. False once it has appended the cause to `error`. */
bool data_files_name(const trace_setting *source, const ferry_setting *data, size_t in_use,
                     text *name, text *error);
void data_files_end(void);

#endif

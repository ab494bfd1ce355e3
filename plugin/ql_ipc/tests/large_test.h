#ifndef FERRY_QL_IPC_TESTS_LARGE_TEST_H
#define FERRY_QL_IPC_TESTS_LARGE_TEST_H

void ql_ipc_large_tests(void);

#endif

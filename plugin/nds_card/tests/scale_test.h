#ifndef FERRY_NDS_CARD_TESTS_SCALE_TEST_H
#define FERRY_NDS_CARD_TESTS_SCALE_TEST_H

void nds_card_scale_tests(void);

#endif

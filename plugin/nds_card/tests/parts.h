/* The other files of nds-card's API tests. */
#ifndef FERRY_NDS_CARD_TESTS_PARTS_H
#define FERRY_NDS_CARD_TESTS_PARTS_H

void nds_card_scale_tests(void);
void nds_card_swap_tests(void);
void nds_card_boot_tests(void);
void nds_card_spi_tests(void);
void nds_card_learning_tests(void);
void nds_card_save_file_tests(void);

#endif

/* Inputs of the image fuzz target. */
#ifndef FERRY_FUZZ_REPLAY_IMAGE_H
#define FERRY_FUZZ_REPLAY_IMAGE_H

#include "fuzz/replay/inputs.h"

/* The device that parses an image. */
const subject *image_subject(void);

/* Runs records on that device and its oracle, with the data XORed into the image that they
 * generate, where the device's hooks say. If they generate none, the data is the image. */
void replay_image_input(const split_input *parts);

#endif

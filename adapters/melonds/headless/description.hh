// The settings of ferry's card that stand for a cartridge of melonDS's.
#ifndef FERRY_MELONDS_HEADLESS_DESCRIPTION_HH
#define FERRY_MELONDS_HEADLESS_DESCRIPTION_HH

#include "ferry/device.h"

#include <NDSCart/CartCommon.h>

#include <vector>

namespace ferry::headless {

// One for each option of ferry_nds_card_device. Throws std::runtime_error if ferry has no such
// card.
std::vector<ferry_setting> describe(const melonDS::NDSCart::CartCommon &cart, bool ignore_wr);

} // namespace ferry::headless

#endif

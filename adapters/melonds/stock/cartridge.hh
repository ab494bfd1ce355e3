// melonDS's retail cartridges, made from the card's settings.
#ifndef FERRY_MELONDS_STOCK_CARTRIDGE_HH
#define FERRY_MELONDS_STOCK_CARTRIDGE_HH

#include "ferry/device.h"

#include <NDSCart/CartCommon.h>

#include <memory>

namespace ferry::stock {

enum { option_image, option_save, option_boot, option_kind, option_dsi, option_redirect };
constexpr uint32_t option_count = option_redirect + 1;
extern const ferry_option card_options[option_count];

// Null if the settings will do.
ferry_error refusal_of(const ferry_setup &setup);

// The settings must have an image. Only one cartridge may exist at a time.
std::unique_ptr<melonDS::NDSCart::CartCommon> make_cartridge(const ferry_setup &setup);

} // namespace ferry::stock

#endif

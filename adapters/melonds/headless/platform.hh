// What melonDS's core asks of a frontend, for a program with no display, sound, files or network.
#ifndef FERRY_MELONDS_HEADLESS_PLATFORM_HH
#define FERRY_MELONDS_HEADLESS_PLATFORM_HH

#include <cstdint>
#include <vector>

namespace ferry::headless {

// A cartridge's user data is null, or one of these, in which it keeps a copy of what it has saved.
using SaveCopy = std::vector<uint8_t>;

// melonDS's errors go to standard error. This adds the rest of its log.
void log_everything();

} // namespace ferry::headless

#endif

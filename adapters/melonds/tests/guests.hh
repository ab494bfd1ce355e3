// The guest programs of guests/, as ROMs.
#ifndef FERRY_MELONDS_TESTS_GUESTS_HH
#define FERRY_MELONDS_TESTS_GUESTS_HH

#include "adapters/melonds/guests/report.h"
#include "adapters/melonds/headless/session.hh"

#include <cstring>

namespace ferry::guests {

headless::Bytes transfers_rom();
headless::Bytes frames_rom();
headless::Bytes cards_rom();

inline guest_report report_of(headless::Session &session) {
    const melonDS::NDS &console = session.console();
    guest_report report;
    std::memcpy(&report, console.MainRAM + (GUEST_REPORT_ADDRESS & console.MainRAMMask),
                sizeof report);
    return report;
}

} // namespace ferry::guests

#endif

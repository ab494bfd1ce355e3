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
headless::Bytes stream_rom();
headless::Bytes loops_rom();
headless::Bytes saves_rom();

inline void set_mode(headless::Session &session, uint32_t mode) {
    session.console().ARM9Write32(GUEST_MODE_ADDRESS, mode);
}

inline guest_report report_of(headless::Session &session) {
    const melonDS::NDS &console = session.console();
    guest_report report;
    std::memcpy(&report, console.MainRAM + (GUEST_REPORT_ADDRESS & console.MainRAMMask),
                sizeof report);
    return report;
}

} // namespace ferry::guests

#endif

// A console whose ARM9 is played by a test or the benchmark.
#ifndef FERRY_MELONDS_TESTS_DRIVEN_HH
#define FERRY_MELONDS_TESTS_DRIVEN_HH

#include "adapters/melonds/tests/guests.hh"

namespace ferry {

template <typename Console> class Driven : public Console {
public:
    template <typename... Options>
    explicit Driven(const Options &...options)
        : Console(headless::console_arguments(false), nullptr, options...) {}

    // After a boot: drops every event, and gives the ARM9 the card.
    void take_over() {
        this->SchedListMask = 0;
        this->CurCPU = 0;
        this->ARM9Write16(0x04000204, 0);
    }

    // RunFrame's loop, with `step` in place of the CPUs.
    template <typename Step> void run_until(Step step) {
        for (bool done = false; !done;) {
            this->ARM9Target = this->NextTarget() << this->ARM9ClockShift;
            this->CurCPU = 0;
            while (!done && this->ARM9Timestamp < this->ARM9Target) {
                done = step();
            }
            this->CurCPU = 1;
            this->ARM7Timestamp = this->ARM9Timestamp >> this->ARM9ClockShift;
            this->RunSystem(this->ARM7Timestamp);
        }
        this->CurCPU = 0;
    }

    void wait(uint32_t cycles) {
        run_until([&] {
            this->ARM9Timestamp += 1U << this->ARM9ClockShift;
            return --cycles == 0;
        });
    }
};

} // namespace ferry

#endif

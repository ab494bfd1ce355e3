// Records a console's IPC and card accesses as a trace with one case for each device.
#ifndef FERRY_MELONDS_HEADLESS_RECORDING_HH
#define FERRY_MELONDS_HEADLESS_RECORDING_HH

#include "adapters/melonds/ferry_melonds.hh"
#include "adapters/melonds/headless/files.hh"
#include "adapters/recorder/ferry_recorder.h"

#include <memory>
#include <string>

namespace ferry::headless {

// Errors are thrown as std::runtime_error.
class Recording {
public:
    explicit Recording(const std::string &path);

    // Like the function of that name in session.hh. The console must not outlive the recording.
    std::unique_ptr<melonDS::NDS> make_console(const std::optional<MelonDSOptions> &options,
                                               bool jit);
    // Once the console has booted, and before its first frame.
    void start(melonDS::NDS &console, const std::string &rom_path, const MelonDSOptions &options);
    void finish();

private:
    template <typename Console> class Recorded;
    using File = std::unique_ptr<FILE, int (*)(FILE *)>;
    using Recorder = std::unique_ptr<ferry_recorder, ferry_error (*)(ferry_recorder *)>;

    OutputFile file_;
    File card_file_; // the card's case waits here until the IPC's has ended
    Recorder ipc_;
    Recorder card_;
    uint32_t owner_ = FERRY_NDS_ARM9;
};

} // namespace ferry::headless

#endif

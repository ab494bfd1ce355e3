#include "adapters/melonds/headless/recording.hh"

#include "adapters/melonds/headless/description.hh"
#include "adapters/melonds/headless/session.hh"

#include <filesystem>
#include <stdexcept>

namespace ferry::headless {
namespace {

constexpr const char *irq_outputs[] = {"arm9.irq", "arm7.irq"};
constexpr uint32_t ipc_irqs =
    FERRY_NDS_IPC_IRQ_SYNC | FERRY_NDS_IPC_IRQ_SEND_EMPTY | FERRY_NDS_IPC_IRQ_RECV_READY;

} // namespace

template <typename Console> class Recording::Recorded final : public Console {
public:
    template <typename... Arguments>
    explicit Recorded(Recording &recording, Arguments &&...arguments)
        : Console(std::forward<Arguments>(arguments)...), recording_(recording) {}

#define RECORD(CPU, PATH, BITS)                                                                    \
    uint##BITS##_t CPU##PATH##Read##BITS(uint32_t address) override {                              \
        return static_cast<uint##BITS##_t>(record(FERRY_NDS_##CPU, address, BITS, false, [&] {     \
            return Console::CPU##PATH##Read##BITS(address);                                        \
        }));                                                                                       \
    }                                                                                              \
    void CPU##PATH##Write##BITS(uint32_t address, uint##BITS##_t value) override {                 \
        record(FERRY_NDS_##CPU, address, BITS, true, [&] {                                         \
            Console::CPU##PATH##Write##BITS(address, value);                                       \
            return value;                                                                          \
        });                                                                                        \
    }
    FERRY_MELONDS_EACH_ACCESS(RECORD)
#undef RECORD

private:
    template <typename Access>
    uint32_t record(ferry_nds_cpu cpu, uint32_t address, uint32_t width, bool writing,
                    Access access) {
        if (address >> 24 != 4) {
            return access();
        }
        ferry_time now = this->GetSysClockCycles(0);
        follow_owner(now);
        bool is_ipc = ferry_nds_ipc_decodes(address);
        if (!is_ipc && !ferry_nds_card_decodes(address)) {
            uint32_t value = access();
            follow_owner(now);
            return value;
        }
        // IF is a latch, so a request shows only if its bit is clear beforehand.
        uint32_t irqs = is_ipc ? ipc_irqs : FERRY_NDS_CARD_IRQ_DONE;
        const uint32_t latched[] = {this->IF[0], this->IF[1]};
        this->IF[0] &= ~irqs;
        this->IF[1] &= ~irqs;
        uint32_t value = access();
        ferry_recorder *recorder = is_ipc ? recording_.ipc_.get() : recording_.card_.get();
        (writing ? ferry_recorder_write : ferry_recorder_read)(recorder, now, cpu, address, width,
                                                               value);
        // The card also interrupts between accesses, unseen, so its silence proves nothing.
        bool silence_counts = is_ipc && (writing || address >= FERRY_NDS_IPC_RECV);
        for (uint32_t side = 0; side < 2; side++) {
            if (uint32_t raised = this->IF[side] & irqs; raised || silence_counts) {
                ferry_recorder_get(recorder, now, irq_outputs[side], 0, raised);
            }
            this->IF[side] |= latched[side];
            this->UpdateIRQ(side);
        }
        return value;
    }

    void follow_owner(ferry_time now) {
        uint32_t owner = this->ExMemCnt[0] >> 11 & 1;
        if (owner != recording_.owner_) {
            recording_.owner_ = owner;
            ferry_recorder_set(recording_.card_.get(), now, "owner", &owner, 1);
        }
    }

    Recording &recording_;
};

Recording::Recording(const std::string &path)
    : file_(path), card_file_(std::tmpfile(), std::fclose),
      ipc_(ferry_recorder_open(file_.stream(), &ferry_nds_ipc_device), ferry_recorder_close),
      card_(ferry_recorder_open(card_file_.get(), &ferry_nds_card_device), ferry_recorder_close) {
    if (!card_file_ || !ipc_ || !card_) {
        throw_file_error("write", path);
    }
}

std::unique_ptr<melonDS::NDS> Recording::make_console(const std::optional<MelonDSOptions> &options,
                                                      bool jit) {
    melonDS::NDSArgs arguments = console_arguments(jit);
    if (arguments.JIT) {
        arguments.JIT->LiteralOptimizations = false; // or loads of the data port would go unseen
    }
    if (options) {
        return std::make_unique<Recorded<MelonDS>>(*this, std::move(arguments), nullptr, *options);
    }
    return std::make_unique<Recorded<melonDS::NDS>>(*this, std::move(arguments));
}

void Recording::start(melonDS::NDS &console, const std::string &rom_path, bool ignore_wr) {
    std::vector<ferry_setting> settings = describe(*console.GetNDSCart(), ignore_wr);
    std::string image = std::filesystem::absolute(rom_path).string();
    std::vector<const char *> data_names(settings.size(), image.c_str());
    ferry_recorder_start(card_.get(), settings.data(), data_names.data());
    ferry_recorder_start(ipc_.get(), nullptr, nullptr);
}

void Recording::finish() {
    for (Recorder *recorder : {&ipc_, &card_}) {
        if (ferry_error error = ferry_recorder_close(recorder->release())) {
            throw std::runtime_error(file_.path() + ": " + error);
        }
    }
    std::rewind(card_file_.get());
    char block[1 << 14];
    while (size_t size = std::fread(block, 1, sizeof block, card_file_.get())) {
        std::fwrite(block, 1, size, file_.stream());
    }
    if (std::ferror(card_file_.get())) {
        throw_file_error("write", file_.path());
    }
    file_.commit();
}

} // namespace ferry::headless

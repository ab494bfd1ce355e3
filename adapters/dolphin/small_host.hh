// A handler table and a save-state stream with the names that the adapter calls in Dolphin. They
// test the adapter, and say nothing about Dolphin itself.
#ifndef FERRY_ADAPTERS_DOLPHIN_SMALL_HOST_HH
#define FERRY_ADAPTERS_DOLPHIN_SMALL_HOST_HH

#include <cstdint>
#include <cstring>
#include <functional>
#include <map>
#include <utility>
#include <vector>

namespace MMIO {

struct Machine {};

struct Handler {
    size_t bytes = 0;
    const void *direct = nullptr;
    std::function<uint32_t(uint32_t address, uint32_t value)> call;
};

template <class Unit> Handler DirectRead(const Unit *source) {
    return {sizeof(Unit), source, [source](uint32_t, uint32_t) { return *source; }};
}

template <class Unit> Handler ComplexRead(const std::function<Unit(Machine &, uint32_t)> &read) {
    return {sizeof(Unit), nullptr, [read](uint32_t address, uint32_t) {
                Machine machine;
                return read(machine, address);
            }};
}

template <class Unit>
Handler ComplexWrite(const std::function<void(Machine &, uint32_t, Unit)> &write) {
    return {sizeof(Unit), nullptr, [write](uint32_t address, uint32_t value) {
                Machine machine;
                write(machine, address, static_cast<Unit>(value));
                return 0U;
            }};
}

struct Mapping {
    void RegisterRead(uint32_t address, const Handler &handler) {
        reads[{address, handler.bytes}] = handler;
    }
    void RegisterWrite(uint32_t address, const Handler &handler) {
        writes[{address, handler.bytes}] = handler;
    }

    // By address and size in bytes.
    std::map<std::pair<uint32_t, size_t>, Handler> reads, writes;
};

} // namespace MMIO

// Saves until it is given bytes to load. Running out of them ends the load.
class StateStream {
public:
    StateStream() = default;
    explicit StateStream(std::vector<uint8_t> saved)
        : bytes(std::move(saved)), saving_(false), loading_(true) {}

    bool IsReadMode() const { return loading_; }
    void SetMeasureMode() { loading_ = false; }

    void Do(bool &flag) {
        uint8_t byte = flag;
        Do(byte);
        flag = byte != 0;
    }
    template <class Value> void Do(Value &value) {
        DoArray(reinterpret_cast<uint8_t *>(&value), sizeof(value));
    }
    void DoArray(uint8_t *data, uint32_t size) {
        if (saving_) {
            bytes.insert(bytes.end(), data, data + size);
        } else if (loading_ && size <= bytes.size() - position_) {
            std::memcpy(data, bytes.data() + position_, size);
            position_ += size;
        } else {
            loading_ = false;
        }
    }

    std::vector<uint8_t> bytes;

private:
    size_t position_ = 0;
    bool saving_ = true;
    bool loading_ = false;
};

#endif

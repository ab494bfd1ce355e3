// Private to the adapter: a look at a savestate's sections that changes nothing.
#ifndef FERRY_MELONDS_STATE_FILE_HH
#define FERRY_MELONDS_STATE_FILE_HH

#include <Savestate.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <string>

namespace ferry::detail {

// The contents of a section. Whatever lies past its end reads as 0.
struct Section {
    const uint8_t *bytes = nullptr;
    uint32_t size = 0;

    template <typename Number> Number at(uint32_t offset) const {
        Number number{};
        if (offset <= size && sizeof number <= size - offset) {
            std::memcpy(&number, bytes + offset, sizeof number);
        }
        return number;
    }
};

class StateFile {
public:
    explicit StateFile(const melonDS::Savestate &file) {
        constexpr uint32_t header = 16; // of the file, and of each section
        Section whole{static_cast<const uint8_t *>(file.Buffer()), file.BufferLength()};
        uint32_t end = std::min(whole.at<uint32_t>(8), whole.size);
        uint32_t offset = header;
        while (offset < end) {
            auto length = whole.at<uint32_t>(offset + 4);
            if (length < header || length > end - offset) {
                break;
            }
            const uint8_t *start = whole.bytes + offset;
            sections_.emplace(std::string(start, start + 4),
                              Section{start + header, length - header});
            offset += length;
        }
        whole_ = offset == end;
    }

    // Whether the sections follow one another to the end. If not, melonDS may search for ever.
    bool is_whole() const { return whole_; }
    const std::map<std::string, Section> &sections() const { return sections_; }
    // With null `bytes` if there is none.
    Section operator[](const std::string &tag) const {
        auto found = sections_.find(tag);
        return found == sections_.end() ? Section{} : found->second;
    }

private:
    std::map<std::string, Section> sections_;
    bool whole_;
};

} // namespace ferry::detail

#endif

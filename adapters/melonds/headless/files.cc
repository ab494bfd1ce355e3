#include "adapters/melonds/headless/files.hh"

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <utility>

#include <unistd.h>

namespace ferry::headless {

namespace fs = std::filesystem;

void throw_file_error(const std::string &action, const std::string &path) {
    throw std::runtime_error("cannot " + action + " " + path + ": " + std::strerror(errno));
}

Bytes read_file(const std::string &path) {
    constexpr uintmax_t largest_card = 512 << 20;
    std::error_code error;
    uintmax_t size = fs::file_size(path, error);
    if (error || size > largest_card) {
        errno = error ? error.value() : EFBIG;
        throw_file_error("read", path);
    }
    Bytes bytes(size);
    std::ifstream file(path, std::ios::binary);
    if (!file.read(reinterpret_cast<char *>(bytes.data()), static_cast<std::streamsize>(size))) {
        throw_file_error("read", path);
    }
    return bytes;
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
    if (!fs::exists(path_) || fs::is_regular_file(path_)) {
        target_ = fs::weakly_canonical(path_); // a link is followed
        draft_ = target_ + "." + std::to_string(getpid()) + ".tmp";
    }
    stream_ = std::fopen((draft_.empty() ? path_ : draft_).c_str(), "wb");
    if (!stream_) {
        throw_file_error("write", path_);
    }
}

OutputFile::~OutputFile() {
    if (stream_) {
        std::fclose(stream_);
    }
    if (!draft_.empty()) {
        std::remove(draft_.c_str());
    }
}

void OutputFile::commit() {
    if (std::ferror(stream_) || std::fclose(std::exchange(stream_, nullptr)) != 0 ||
        (!draft_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0)) {
        throw_file_error("write", path_);
    }
    draft_.clear();
}

void write_file(const std::string &path, const Bytes &bytes) {
    OutputFile file(path);
    std::fwrite(bytes.data(), 1, bytes.size(), file.stream());
    file.commit();
}

} // namespace ferry::headless

// Whole files. Errors are thrown as std::runtime_error, with the path and the cause.
#ifndef FERRY_MELONDS_HEADLESS_FILES_HH
#define FERRY_MELONDS_HEADLESS_FILES_HH

#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

namespace ferry::headless {

using Bytes = std::vector<uint8_t>;

[[noreturn]] void throw_file_error(const std::string &action, const std::string &path);

// Until `commit` succeeds, whatever was at the path stays there.
class OutputFile {
public:
    explicit OutputFile(std::string path);
    OutputFile(const OutputFile &) = delete;
    OutputFile &operator=(const OutputFile &) = delete;
    ~OutputFile();

    const std::string &path() const { return path_; }
    FILE *stream() const { return stream_; }
    void commit();

private:
    std::string path_;
    std::string target_;
    std::string draft_; // empty for a device or a pipe, which is written directly
    FILE *stream_;
};

Bytes read_file(const std::string &path);
void write_file(const std::string &path, const Bytes &bytes);

} // namespace ferry::headless

#endif

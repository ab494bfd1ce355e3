// melonds-run: plays a ROM on a stock or adapted melonDS with no display.
#include "adapters/melonds/headless/recording.hh"
#include "adapters/melonds/headless/session.hh"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <stdexcept>

namespace ferry::headless {
namespace {

constexpr char usage[] = R"(usage: melonds-run ROM [OPTION]... [STEP]...
Boots ROM in melonDS with no display, then takes the steps in order.

Options:
  --ferry DEVICES       ipc, card, both (the default), or none for the stock console
  --jit                 use the JIT in place of the interpreter
  --ignore-wr           let ferry's card bus read with WR set, for old homebrew
  --ignore-wr-on-rom-reads
                        the same for reads of the ROM alone, so that writes still work
  --save-chip           use ferry's save chip, if melonDS's list knows the game's
  --save FILE           the cartridge's save: read if it exists, written when it changes
  --record FILE         write the IPC and card accesses as a trace, for `ferry check`
  --verbose             show all of melonDS's log

Steps:
  --frames N            run N frames
  --press KEY[+KEY]...  hold for 4 frames, then let go for 6:
                        a b select start right left up down r l x y
  --print ADDRESS[:N]   print N words as the ARM9's bus reads them; ADDRESS is hexadecimal
  --screenshot FILE     write both screens as a PNG
  --save-state FILE
  --load-state FILE

Exit status: 0, or 2 for bad usage or input.
)";

using Step = std::function<void(Session &)>;

struct Plan {
    std::string rom;
    std::string save;
    std::string record;
    std::optional<MelonDSOptions> ferry = MelonDSOptions{};
    bool jit = false;
    bool ignore_wr = false;
    bool ignore_wr_on_rom_reads = false;
    bool save_chip = false;
    std::string card_option; // the last that needs ferry's card bus
    bool loads_state = false;
    std::vector<Step> steps;
    std::vector<std::string> outputs;
};

uint32_t parse_number(const std::string &text, int base) {
    size_t prefix = base == 16 && text.rfind("0x", 0) == 0 ? 2 : 0;
    const char *end = text.data() + text.size();
    uint32_t number = 0;
    auto result = std::from_chars(text.data() + prefix, end, number, base);
    if (result.ec != std::errc() || result.ptr != end) {
        throw std::runtime_error("'" + text + "' is not a 32-bit " +
                                 (base == 16 ? "hexadecimal" : "decimal") + " number");
    }
    return number;
}

uint32_t parse_keys(std::string text) {
    static const std::vector<std::string> names = {"a",  "b",    "select", "start", "right", "left",
                                                   "up", "down", "r",      "l",     "x",     "y"};
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    size_t plus = text.find('+');
    auto found = std::find(names.begin(), names.end(), text.substr(0, plus));
    if (found == names.end()) {
        throw std::runtime_error("unknown key '" + text.substr(0, plus) + "'; see --help");
    }
    return 1U << (found - names.begin()) |
           (plus == std::string::npos ? 0 : parse_keys(text.substr(plus + 1)));
}

std::optional<MelonDSOptions> parse_devices(const std::string &text) {
    if (text == "none") {
        return std::nullopt;
    }
    if (text != "ipc" && text != "card" && text != "both") {
        throw std::runtime_error("--ferry takes ipc, card, both or none, not '" + text + "'");
    }
    return MelonDSOptions{text != "card", text != "ipc"};
}

Step parse_print(const std::string &text) {
    size_t colon = text.find(':');
    uint32_t start = parse_number(text.substr(0, colon), 16);
    uint32_t count = colon == std::string::npos ? 1 : parse_number(text.substr(colon + 1), 10);
    return [=](Session &session) {
        for (uint32_t i = 0; i < count; i++) {
            uint32_t address = start + 4 * i;
            std::printf("%08X: %08X\n", address, session.console().ARM9Read32(address));
        }
    };
}

// Takes one argument; `value` takes the one after it.
void parse_argument(Plan &plan, const std::string &name,
                    const std::function<std::string()> &value) {
    auto output = [&] { return plan.outputs.emplace_back(value()); };
    if (name == "--ferry") {
        plan.ferry = parse_devices(value());
    } else if (name == "--jit") {
        plan.jit = true;
    } else if (name == "--ignore-wr") {
        plan.ignore_wr = true;
        plan.card_option = name;
    } else if (name == "--ignore-wr-on-rom-reads") {
        plan.ignore_wr_on_rom_reads = true;
        plan.card_option = name;
    } else if (name == "--save-chip") {
        plan.save_chip = true;
        plan.card_option = name;
    } else if (name == "--save") {
        plan.save = output();
    } else if (name == "--record") {
        plan.record = output();
    } else if (name == "--verbose") {
        log_everything();
    } else if (name == "--frames") {
        plan.steps.emplace_back([n = parse_number(value(), 10)](Session &s) { s.run_frames(n); });
    } else if (name == "--press") {
        plan.steps.emplace_back([keys = parse_keys(value())](Session &s) { s.press(keys); });
    } else if (name == "--print") {
        plan.steps.push_back(parse_print(value()));
    } else if (name == "--screenshot") {
        plan.steps.emplace_back(
            [to = output()](Session &s) { write_file(to, s.screenshot_png()); });
    } else if (name == "--save-state") {
        plan.steps.emplace_back([to = output()](Session &s) { write_file(to, s.save_state()); });
    } else if (name == "--load-state") {
        plan.steps.emplace_back([from = value()](Session &s) { s.load_state(read_file(from)); });
        plan.loads_state = true;
    } else if (name.rfind('-', 0) != 0 && plan.rom.empty()) {
        plan.rom = name;
    } else {
        throw std::runtime_error("unexpected '" + name + "'; see --help");
    }
}

std::filesystem::path resolved(const std::string &path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
}

void check(const Plan &plan) {
    if (plan.rom.empty()) {
        throw std::runtime_error("name a ROM; see --help");
    }
    if (!plan.card_option.empty() && !(plan.ferry && plan.ferry->card)) {
        throw std::runtime_error(plan.card_option + " needs ferry's card bus");
    }
    if (plan.loads_state && !plan.record.empty()) {
        throw std::runtime_error("a trace starts at power-on, so --record excludes --load-state");
    }
    if (!plan.record.empty() && std::filesystem::exists(plan.save)) {
        throw std::runtime_error("a trace starts with a blank save, and " + plan.save + " exists");
    }
    auto uses = [&](const std::string &path) {
        return std::count_if(plan.outputs.begin(), plan.outputs.end(), [&](const auto &output) {
            return resolved(output) == resolved(path);
        });
    };
    if (uses(plan.rom) > 0 || (!plan.save.empty() && uses(plan.save) > 1) ||
        (!plan.record.empty() && uses(plan.record) > 1)) {
        throw std::runtime_error("an output would replace the ROM, the save or the recording");
    }
}

Plan parse(const std::vector<std::string> &arguments) {
    Plan plan;
    for (size_t i = 0; i < arguments.size(); i++) {
        parse_argument(plan, arguments[i], [&] {
            if (i + 1 == arguments.size() || arguments[i + 1].empty()) {
                throw std::runtime_error(arguments[i] + " needs a value");
            }
            return arguments[++i];
        });
    }
    check(plan);
    if (plan.ferry) {
        plan.ferry->ignore_wr = plan.ignore_wr;
        plan.ferry->ignore_wr_on_rom_reads = plan.ignore_wr_on_rom_reads;
        plan.ferry->save_chip = plan.save_chip;
    }
    return plan;
}

void play(const Plan &plan) {
    Bytes stored = std::filesystem::exists(plan.save) ? read_file(plan.save) : Bytes();
    Bytes rom = read_file(plan.rom);
    auto recording = plan.record.empty() ? nullptr : std::make_unique<Recording>(plan.record);
    Session session(recording ? recording->make_console(plan.ferry, plan.jit)
                              : make_console(plan.ferry, plan.jit),
                    rom, stored);
    if (recording) {
        recording->start(session.console(), plan.rom, plan.ferry.value_or(MelonDSOptions{}));
    }
    for (const Step &step : plan.steps) {
        step(session);
        if (!plan.save.empty() && !session.save().empty() && session.save() != stored) {
            stored = session.save();
            write_file(plan.save, stored);
        }
    }
    if (recording) {
        recording->finish();
    }
    if (std::fflush(stdout) != 0) {
        throw_file_error("write", "standard output");
    }
}

} // namespace
} // namespace ferry::headless

int main(int argc, char **argv) {
    try {
        std::vector<std::string> arguments(argv + 1, argv + argc);
        if (std::count(arguments.begin(), arguments.end(), "--help")) {
            std::fputs(ferry::headless::usage, stdout);
        } else {
            ferry::headless::play(ferry::headless::parse(arguments));
        }
        return 0;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "melonds-run: %s\n", error.what());
        return 2;
    }
}

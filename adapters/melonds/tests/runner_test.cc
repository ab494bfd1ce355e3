// melonds-run, used as from a shell.
#include "adapters/melonds/tests/fixtures.hh"

#include <algorithm>
#include <filesystem>
#include <map>

#include <sys/wait.h>

namespace ferry {
namespace {

namespace fs = std::filesystem;
using headless::read_file;
using headless::write_file;
using testing::AllOf;
using testing::ContainsRegex;
using testing::EndsWith;
using testing::HasSubstr;

constexpr char all_agree[] = " 0 wrong, 0 unsettled\n";

class Runner : public testing::Test {
protected:
    void SetUp() override {
        fs::remove_all(folder);
        fs::create_directory(folder);
        write_file(folder / "guest.nds", guests::transfers_rom());
    }

    std::string text_of(const std::string &name) const {
        Bytes bytes = read_file(folder / name);
        return {bytes.begin(), bytes.end()};
    }

    // Returns all that it printed.
    std::string execute(const std::string &program, const std::string &arguments, int status) {
        std::string command = "cd " + folder.string() + " && " + fs::absolute(program).string() +
                              " " + arguments + " >printed 2>&1";
        int result = std::system(command.c_str());
        std::string printed = text_of("printed");
        EXPECT_EQ(WIFEXITED(result) ? WEXITSTATUS(result) : -1, status) << command << printed;
        return printed;
    }

    std::string run(const std::string &arguments, int status = 0) {
        return execute("adapters/melonds/melonds-run", arguments, status);
    }

    std::string ferry(const std::string &arguments, int status = 0) {
        return execute("fuzz/cli/ferry", arguments, status);
    }

    // Writes card.nds: the cards guest in 2 MiB of words that all differ, with this game code and
    // these bytes in its header.
    void make_card(const std::string &code, const std::map<size_t, uint8_t> &header = {}) {
        Bytes rom = guests::cards_rom();
        for (size_t i = rom.size(); i < 2 << 20; i++) {
            rom.push_back(static_cast<uint8_t>(i / 4 >> 8 * (i % 4)));
        }
        std::copy(code.begin(), code.end(), rom.begin() + 0x0C);
        for (const auto &[offset, byte] : header) {
            rom[offset] = byte;
        }
        write_file(folder / "card.nds", rom);
    }

    // Returns the recording of a whole run of card.nds on the stock console.
    std::string record_card() {
        EXPECT_EQ(run("card.nds --ferry none --record card.trace --frames 2 --print 02200000"),
                  "02200000: 00000001\n");
        return text_of("card.trace");
    }

    const fs::path folder = testing::TempDir() + "/runner";
};

TEST_F(Runner, ASaveSurvivesARestart) {
    const std::string boot = "guest.nds --save guest.sav --frames 1 --print 02200004";
    EXPECT_EQ(run(boot), "02200004: 00000001\n");
    EXPECT_EQ(run(boot + " --ferry none"), "02200004: 00000002\n");
    EXPECT_EQ(run(boot), "02200004: 00000003\n");
}

TEST_F(Runner, AStateResumesAsIfNothingHadHappened) {
    const std::string rest = " --frames 2 --print 02200000:13 --screenshot both.png";
    std::string unbroken = run("guest.nds --frames 2 --save-state state" + rest);
    EXPECT_EQ(run("guest.nds --load-state state" + rest), unbroken);
    EXPECT_EQ(text_of("both.png").substr(1, 3), "PNG");
    EXPECT_THAT(run("guest.nds --ferry ipc --load-state state", 2), HasSubstr("another choice"));
}

TEST_F(Runner, ARecordingOfFerryPassesTheOracle) {
    for (const std::string cpus : {"", has_jit ? " --jit" : ""}) {
        run("guest.nds --record guest.trace --frames 1" + cpus);
        EXPECT_THAT(text_of("guest.trace"), HasSubstr("arm9 r32 04100010 = 0009E377\n"));
        EXPECT_THAT(text_of("guest.trace"), HasSubstr("arm7 w32 04000188 00000001\n"));
        ferry("check guest.trace");
        ferry("run guest.trace");
    }
}

TEST_F(Runner, AnInfraredCartridgeAgreesWithTheOracle) {
    make_card("IPKE");
    EXPECT_THAT(record_card(), AllOf(HasSubstr("save=flash-512k"), HasSubstr("kind=infrared"),
                                     HasSubstr("r8 040001A2 = AA"),
                                     HasSubstr("r8 040001A2 = 73"))); // the first byte saved
    EXPECT_THAT(ferry("check --untimed card.trace"), EndsWith(all_agree));
}

TEST_F(Runner, ANandCartridgeDiffersOnlyInIgnoringCommand87) {
    for (const auto &[code, save] : {std::pair{"UXBP", "nand-8m"}, {"UORE", "nand-16m"}}) {
        make_card(code, {{0x96, 8}});
        EXPECT_THAT(record_card(), AllOf(HasSubstr(save), HasSubstr("chip-id=80001C2"),
                                         HasSubstr("r32 04100010 = 5A0001FF")));
        EXPECT_THAT(ferry("check --untimed card.trace", 1),
                    AllOf(HasSubstr("the trace has 30303030, the oracle gives 20202020"),
                          HasSubstr("CARD-74"), EndsWith(" 1 wrong, 0 unsettled\n")));
    }
}

TEST_F(Runner, ADsiEnhancedCartridgeAgreesWithTheOracle) {
    make_card("VACE", {{0x12, 2}, {0x92, 2}, {0x1B0, 1}});
    EXPECT_THAT(record_card(),
                AllOf(HasSubstr("chip-id=400001C2"), HasSubstr("r32 04100010 = 0003FFFF"),
                      testing::Not(HasSubstr("r32 04100010 = 00040000"))));
    EXPECT_THAT(ferry("check --untimed card.trace"), EndsWith(all_agree));
}

TEST_F(Runner, SdCardsAndBluetoothAreNotJudged) {
    for (const auto &[code, count] : {std::pair{"####", "128"}, {"UZPP", "4"}}) {
        make_card(code);
        record_card();
        EXPECT_THAT(ferry("check --untimed card.trace"),
                    HasSubstr(std::string(" 0 wrong, 0 unsettled; ") + count + " not judged"));
    }
}

TEST_F(Runner, ARecordingNamesMelonDSsCartridgeWhateverTheHeaderSuggests) {
    make_card("UZZZ", {{0x96, 8}}); // not in melonDS's list
    run("card.nds --record card.trace");
    EXPECT_THAT(text_of("card.trace"), ContainsRegex("save=eeprom-8k .*kind=plain"));
}

TEST_F(Runner, ACartridgeThatFerryLacksRunsButIsNotRecorded) {
    auto expect_refusal = [&](const char *cause) {
        EXPECT_THAT(run("card.nds --record card.trace", 2), HasSubstr(cause));
        EXPECT_FALSE(fs::exists(folder / "card.trace"));
        run("card.nds --frames 1");
    };
    make_card("USKV", {{0x96, 8}});
    expect_refusal("a save of 64 MiB");
    make_card("UZPP", {{0x96, 8}});
    expect_refusal("Bluetooth");
    std::map<size_t, uint8_t> title;
    for (char letter : std::string("SD/TF-NDS")) {
        title.emplace(title.size() + 1, letter);
    }
    make_card("ASMA", title);
    expect_refusal("flashcart");
}

TEST_F(Runner, BadUseIsNamedAndLosesNothing) {
    const Bytes precious(0x2001, 1);
    write_file(folder / "precious", precious);
    const std::pair<const char *, const char *> mistakes[] = {
        {"", "name a ROM"},
        {"absent.nds", "cannot read absent.nds"},
        {"precious", "DS ROM"},
        {"guest.nds --frames", "needs a value"},
        {"guest.nds --frames -1", "decimal"},
        {"guest.nds --press a+z", "unknown key 'z'"},
        {"guest.nds --ferry all", "ipc, card, both or none"},
        {"guest.nds --ferry ipc --ignore-wr", "card bus"},
        {"guest.nds --screenshot ./guest.nds", "would replace"},
        {"guest.nds --save new --save-state ./new", "would replace"},
        {"guest.nds --screenshot absent/a.png", "cannot write absent/a.png"},
        {"guest.nds --save precious --frames 1", "keeps only 8192"},
        {"guest.nds --save precious --record a.trace", "blank save"},
        {"guest.nds --load-state precious", "damaged"},
        {"guest.nds --record precious --screenshot absent/a.png", "cannot write"},
        {"guest.nds --record /dev/full --frames 1", "/dev/full"},
    };
    for (const auto &[arguments, cause] : mistakes) {
        EXPECT_THAT(run(arguments, 2), HasSubstr(cause));
    }
    EXPECT_EQ(read_file(folder / "precious"), precious);
    EXPECT_EQ(read_file(folder / "guest.nds"), guests::transfers_rom());
    EXPECT_EQ(std::distance(fs::directory_iterator(folder), {}), 3); // those two, and `printed`
}

} // namespace
} // namespace ferry

// melonds-run, used as from a shell.
#include "adapters/melonds/tests/fixtures.hh"

#include <filesystem>

#include <sys/wait.h>

namespace ferry {
namespace {

namespace fs = std::filesystem;
using headless::read_file;
using headless::write_file;
using testing::HasSubstr;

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

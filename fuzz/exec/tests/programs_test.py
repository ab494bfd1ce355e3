"""Programs that misbehave get a clear message, and none is left running."""

import json
import os
import re
import select
import signal
import subprocess

from tools.testing.project import FERRY, ROOT, ScratchCase

READY = "echo 'ferry 1; device nds-ipc'; read -r line; echo 'ok;ok'; "
POWERED = READY + "read -r line; echo ok; read -r line; "
TRACE = "device nds-ipc\narm9 r32 04000180 = 00000000\n"
READ = "'read 0 0 67109248 32'"

BAD_STARTS = {
    "no-such-program-here": "exited with status 127 before its greeting",
    "kill -s SEGV $$": "died (Segmentation fault) before its greeting",
    "echo loading; " + READY: "but printed 'loading'; other text belongs on standard error",
    r"printf '\377\376f\0e\0\n'": r"but printed '\xFF\xFEf\x00e\x00'",
    "echo 'ferry 2; device nds-ipc'": "speaks version '2' of the protocol",
    r"printf 'ferry 1\ndevice nds-ipc\n'; cat": "'device nds-ipc' unasked; the greeting is one",
    "echo 'ferry 1; device nds-ipc'; read -r line; echo ok": "the one line 'ok;ok', but printed",
    "echo 'ferry 1; device nds-ipc'; sed s/ping/ok/g": "it must flush its output",
    "cat /dev/zero": "printed 65536 bytes with no newline",
}
BAD_GREETINGS = {
    "": "names no device",
    "device nds_ipc": "'nds_ipc' in its greeting, where a device is one of: nds-ipc, nds-card",
    "outputs irq; device gc-pi": "'outputs' in its greeting, before any device",
    "device gc-pi; output irq": "'output' in its greeting, where a part starts with",
    "device gc-pi outputs irq": "'outputs' in its greeting, where a semicolon should follow",
    "device gc-pi; device gc-pi": "'gc-pi' in its greeting, for the second time",
    "device gc-pi; calls save": "'save' in its greeting, where a call to offer is one of",
    "device gc-pi; outputs iqr": "the output 'iqr', which is not one of: irq",
    "device gc-pi; option model": "lists no choices for its option model",
    "device gc-pi; option model ps2": "the choice 'ps2', which is not one of: gamecube",
}
FAILURES = {
    "exit 3": f"exited with status 3 at {READ}",
    "sleep 100 & exit 0": f"exited with status 0 at {READ}",
    "exec >&-; sleep 100": f"closed its standard output at {READ}",
    "echo -1; cat": f"answered {READ} with '-1', which is not a decimal number",
    "echo 0x0; cat": "with '0x0', which is not",
    "echo 4294967296; cat": "with '4294967296', which is not",
    "echo 18446744073709551616; cat": "with '18446744073709551616', which is not",
    "echo; cat": "with '', which is not",
    "echo '0;0'; cat": "with '0;0', which is not",
    "echo error no; cat": "with 'error no', which is not",
    "yes 0": f"printed a second line, '0', in answer to {READ}",
}


class Programs(ScratchCase):
    def play(self, command, status, trace=TRACE, **options):
        return self.ferry("run", "--exec", command, self.write("a.trace", trace), status=status,
                          **options)

    def test_a_bad_start_is_explained(self):
        for command, cause in BAD_STARTS.items():
            with self.subTest(command):
                self.assertIn(cause, self.ferry("test", "--exec", command, status=2).stderr)

    def test_a_bad_greeting_is_explained(self):
        for parts, cause in BAD_GREETINGS.items():
            with self.subTest(parts):
                command = READY.replace("device nds-ipc", parts)
                self.assertIn(cause, self.ferry("test", "--exec", command, status=2).stderr)

    def test_what_a_program_said_as_it_failed_to_start_is_shown(self):
        done = self.ferry("test", "--exec", "python3 -c 'import no_such_module'", status=2)
        self.assertIn("No module named 'no_such_module'", done.stderr)

    def test_a_later_failure_is_explained(self):
        for command, cause in FAILURES.items():
            with self.subTest(command):
                self.assertIn(cause, self.play(POWERED + command, 1).stderr)
        deaf = self.play(READY + "read -r line; exec <&-; echo ok; sleep 100", 1)
        self.assertIn(f"closed its standard input at {READ}", deaf.stderr)

    def test_a_byte_order_mark_spaces_and_crlf_are_taken(self):
        self.play(r"printf '\357\273\277ferry 1;device  nds-ipc ;\r\n'; read -r line;"
                  r"printf 'ok; ok\r\n'; read -r line; printf 'ok\r\n'; read -r line;"
                  r"printf ' 0 \r\n'; cat", 0)

    def test_a_refusal_is_passed_on(self):
        done = self.play(READY + "read -r line; echo 'error out of order'; cat", 2)
        self.assertIn("refuses these options: out of order", done.stderr)

    def test_the_calls_are_spelt_as_the_page_says(self):
        greeting = ("ferry 1; device nds-card; option image; option save none flash-1m; "
                    "option key1-table; option chip-id; inputs dma; outputs save; "
                    "calls advance reset reload")
        self.write("card.bin", "the image")
        self.play(f"echo '{greeting}'; tee calls | while read -r verb rest; do case $verb in "
                  "ping*) echo 'ok;ok';; read|get) echo 255;; advance) echo never;; "
                  'init) cp "$FERRY_DATA"/* copy; echo ok;; *) echo ok;; esac; done', 0,
                  "device nds-card image=card.bin save=flash-1m chip-id=10\nwait 5\n"
                  "arm7 w16 040001A0 8000\narm9 r8 040001A2 = FF\nset dma 1 20\n"
                  "get save 100 = FF\nreload\nreset\n")
        self.assertEqual((self.folder / "copy").read_text(), "the image")
        self.assertEqual((self.folder / "calls").read_text().splitlines(), [
            "ping;ping", "init nds-card 1048576 image=1.bin save=flash-1m key1-table= chip-id=16",
            "write 5 1 67109280 16 32768", "read 5 0 67109282 8", "set 5 dma 1 32",
            "get 5 save 256", "reload", "advance 5", "reset 5"])

    def test_the_pages_client_gets_verdicts(self):
        client = re.search(r"```python\n(.*?)```", (ROOT / "docs/exec.md").read_text(), re.DOTALL)
        done = self.execute(FERRY, "test", "--json", "--exec",
                            "python3 " + self.write("client.py", client[1]), status=1)
        verdicts = {each["rule"]: each["verdict"]
                    for each in json.loads(done.stdout)["devices"][0]["rules"]}
        self.assertLessEqual({"pass", "broken"}, set(verdicts.values()))
        self.assertNotEqual(verdicts.get("crash"), "broken")


class NothingIsLeft(ScratchCase):
    """The program and a grandchild ignore what signals they can, and hold a named pipe open."""

    def start(self, afterwards):
        os.mkfifo(self.folder / "alive")
        (self.folder / "temp").mkdir()
        self.alive = os.open(self.folder / "alive", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, self.alive)
        command = (READY.replace("nds-ipc", "nds-card; option image")
                   + "read -r line || exit; trap '' HUP INT TERM; exec 3>alive; "
                   + '(sleep 100 &); ls "$FERRY_DATA" >files; echo $PPID >&3; ' + afterwards)
        trace = self.write("a.trace", "device nds-card image=sparse:20000000\n"
                                      "arm9 r32 040001A4 = 00000000\n")
        ferry = subprocess.Popen([FERRY, "run", "--exec", command, trace], cwd=self.folder,
                                 env={**os.environ, "TMPDIR": str(self.folder / "temp")},
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                 start_new_session=True)
        self.addCleanup(ferry.wait)
        self.addCleanup(ferry.kill)
        self.child = int(self.next_from_program())
        return ferry

    def next_from_program(self):
        self.assertTrue(select.select([self.alive], [], [], 60)[0])
        return os.read(self.alive, 100)

    def assert_nothing_is_left(self):
        self.assertEqual(self.next_from_program(), b"")
        self.assertEqual((self.folder / "files").read_text(), "1.bin\n")
        self.execute("sh", "-c", 'while [ -n "$(ls temp)" ]; do sleep 0.05; done', timeout=60)

    def test_after_a_normal_end(self):
        self.assertEqual(self.start("echo ok; read -r line; echo 0; sleep 100").wait(), 0)
        self.assert_nothing_is_left()

    def test_after_a_crash(self):
        self.assertEqual(self.start("exit 1").wait(), 1)
        self.assert_nothing_is_left()

    def test_after_ferry_is_killed(self):
        self.start("sleep 100").kill()
        self.assert_nothing_is_left()

    def test_after_its_child_is_killed(self):
        self.start("sleep 100")
        os.kill(self.child, signal.SIGKILL)
        self.assert_nothing_is_left()

    def test_after_both_are_killed(self):
        os.killpg(self.start("sleep 100").pid, signal.SIGKILL)
        self.assert_nothing_is_left()

    def test_after_ctrl_c(self):
        os.killpg(self.start("sleep 100").pid, signal.SIGINT)
        self.assert_nothing_is_left()

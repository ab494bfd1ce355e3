"""ferry run and check: results, traces as people write them, limits, and the files written."""

import array
import json
import os
import re
import resource
import subprocess
import wave

from tools.testing.project import DEVICES, FERRY, ROOT, ScratchCase

IPC = """device nds-ipc
arm9 w16 04000184 8000  # déjà vu
arm7 w16 04000184 8400
arm9 w32 04000188 000000AA
get arm7.irq = 40000
arm7 r32 04100000 = 000000AA
arm7 r32 04100000 = 000000AA/000000FF
"""
QL = "device ql-ipc\nw8 18003 01\nwait 20ms\n"
BEEP = QL + "send A 0B 0B 00 00 88 13 00 00\nwait 400ms\n"


class Results(ScratchCase):
    def test_the_corpus_traces_run_and_check(self):
        for device in DEVICES:
            traces = sorted(ROOT.glob(f"corpus/{device}/*.trace"))
            self.assertIn(" 0 mismatches", self.ferry("run", *traces).stdout)
            self.assertIn(" 0 wrong, 0 unsettled", self.ferry("check", *traces).stdout)

    def test_each_oracle_has_the_rules_of_its_spec_page(self):
        for device in json.loads(self.ferry("list", "--json").stdout)["devices"]:
            page = (ROOT / f"docs/spec/{device['name']}.md").read_text()
            stated = re.findall(r"^- \*\*(\S+)\*\* \(([a-z ]+)\)",
                                page.split("## Outside the model")[0], re.MULTILINE)
            self.assertEqual(sorted((rule["name"], rule["evidence"]) for rule in device["rules"]),
                             sorted(stated))

    def test_run_names_file_line_register_and_values(self):
        name = self.write("a.trace", IPC.replace("AA/", "AB/"))
        self.assertEqual(self.ferry("run", name, status=1).stdout,
                         "a.trace:7: IPCFIFORECV: expected 000000AB/000000FF, got 000000AA\n"
                         "1 case, 3 values compared, 1 mismatch\n")

    def test_check_names_the_rule(self):
        for trace, line, rule in [
            (IPC.replace("AA/", "AB/"), 7, "IPC-16"),
            (IPC.replace("= 40000", "= 0"), 5, "IPC-22"),
            ("device gc-pi\nr16 0C00302C = 2466\n", 2, "PI-2"),
            (QL + "send F A5\nrecv A4\n", 5, "QL-15"),
        ]:
            with self.subTest(rule):
                out = self.ferry("check", self.write("a.trace", trace), status=1).stdout
                self.assertRegex(out, f"^a.trace:{line}: .*\n  breaks {rule}")

    def test_check_leaves_a_disputed_rule_unsettled(self):
        name = self.write("a.trace", "device nds-ipc\n" + "arm9 r8 04000185 = 00\n" * 12)
        out = self.ferry("check", name).stdout
        self.assertEqual(out.count("unsettled: IPC-30 (disputed)"), 10)
        self.assertIn("IPC-30    unsettled 12 differences, first at a.trace:2", out)
        self.assertIn("0 wrong, 12 unsettled", out)

    def test_an_until_that_cannot_match_fails(self):
        for trace, remark in [
            ("device nds-ipc\narm9 until r16 04000184 = 0/1\n", "nothing is going to change it"),
            (QL + "send A 0B 0B 00 00 00 00 00 00\nuntil r8 18020 = 40/40\n", "after 10 emulated"),
        ]:
            for command in ["run", "check"]:
                done = self.ferry(command, self.write("a.trace", trace), status=1)
                self.assertIn(remark, done.stdout)

    def test_unequal_masked_and_polled_values(self):
        for statement, right, wrong in [
            ("device nds-ipc\narm9 r16 04000184 != {}\n", "0100", "0100/0100"),
            (QL + "send F A5\nrecv {}\n", "E5/BF", "E5/FE"),
            (QL + "send A 0B 0B 00 00 88 13 00 00\nuntil get {}\n", "speaker = 1", "ipl = 1"),
        ]:
            for command in "run", "check":
                self.ferry(command, self.write("a.trace", statement.format(right)))
                self.ferry(command, self.write("a.trace", statement.format(wrong)), status=1)

    def test_a_trace_that_compares_nothing_is_no_pass(self):
        for trace in "", "arm9 r16 04000184\n", "arm9 r16 04000184 = 0/0\n":
            for command in "run", "check":
                done = self.ferry(command, self.write("a.trace", "device nds-ipc\n" + trace),
                                  status=2)
                self.assertIn("nothing was compared", done.stderr)

    def test_other_hardwares_bits_are_not_compared(self):
        self.ferry("run", self.write("a.trace", QL + "send 1\nr8 18020 = BF\nr16 18020 = 82FF\n"))

    def test_text_stays_text_in_json(self):
        name = self.write('q"\\é\n.trace', IPC.replace("AA/", "AB/").encode() + b'"\x1b\xff\\\n')
        for command in ["run", "check"]:
            done = self.ferry(command, "--json", name, status=2)
            report = json.loads(done.stdout)
            self.assertEqual(report["differences"][0]["file"], name)
            self.assertEqual(report["error"]["cause"], "unknown statement '\"\x1b\ufffd\\'")
            self.assertNotIn("\x1b", done.stderr)


class AsPeopleWriteThem(ScratchCase):
    def test_every_form_gives_the_same_result(self):
        trace = IPC.replace("AA/", "AB/")
        forms = {
            "utf-8 mark": trace.encode("utf-8-sig"),
            "powershell": trace.replace("\n", "\r\n").encode("utf-16"),
            "utf-16 big-endian": ("\ufeff" + trace + "# \U0001f600").encode("utf-16-be"),
            "utf-16 unmarked": trace.encode("utf-16-le"),
            "utf-32": trace.encode("utf-32"),
            "code page": trace.replace(" ", "\xa0").encode("cp1252"),
            "crlf": trace.replace("\n", "\r\n"),
            "cr": trace.replace("\n", "\r"),
            "dos end": trace + "\x1a",
            "tabs": trace.replace(" ", "\t").replace("\n", "\t\n\t"),
            "non-breaking": trace.replace(" ", "\xa0"),
            "narrow spaces": trace.replace(" ", "\u202f"),
            "upper": trace.upper(),
            "lower": trace.lower(),
            "0x": re.sub(r"\b(?=[0-9A-F]{4,}\b)", "0x", trace),
            "dollar": re.sub(r"\b(?=[0-9A-F]{4,}\b)", "$", trace),
            "tight": trace.replace(" = ", "=").replace("  #", "#"),
            "loose": trace.replace("/", " / "),
            "no final newline": trace.rstrip(),
        }
        clean = self.ferry("run", self.write("a.trace", trace), status=1).stdout
        for label, content in forms.items():
            with self.subTest(label):
                done = self.ferry("run", self.write("a.trace", content), status=1)
                self.assertEqual(done.stdout, clean)
        self.assertEqual(self.ferry("run", "-", input=trace, status=1).stdout,
                         clean.replace("a.trace", "<stdin>"))

    def test_data_is_found_beside_the_trace_or_generated(self):
        image = bytes(0x8000) + bytes.fromhex("78563412") + bytes(0x7FFC)
        self.write("là bas/voilà.nds", image)
        self.write("là bas/sub/a #1.nds", image)
        read = ("\narm9 w32 040001A8 800000B7\narm9 w32 040001A4 A7406000\nwait 1 ms\n"
                "arm9 r32 04100010 = 12345678\n")
        self.write("là bas/sub/b.nds", image)
        for encoding in ["utf-8", "utf-16"]:
            for option in ["IMAGE = voilà.nds", 'image="sub/a #1.nds"', "image=sub\\b.nds",
                           "image=addresses:$10000,8000=12345678*2 key2=OFF"]:
                trace = ("device nds-card " + option + read).encode(encoding)
                self.ferry("run", self.write("là bas/a.trace", trace))

    def test_anything_else_gets_file_line_and_cause(self):
        ipc = "device nds-ipc\n"
        os.mkfifo(self.folder / "pipe")
        for content, line, cause in [
            ("", 1, "no case in this file"),
            ("# nothing\n\n", 1, "no case in this file"),
            ("arm9 r16 04000184\n", 1, "before any case"),
            ("device nds-ipx\n", 1, "unknown device 'nds-ipx'"),
            ("device nds-ipc speed=1\n", 1, "unknown option 'speed'; nds-ipc has: disabled-read"),
            ("device nds-ipc disabled-read=new\n", 1, "has: oldest, last"),
            ("device nds-ipc disabled-read\n", 1, "needs a value"),
            ("device gc-pi model=wii model=wii\n", 1, "given twice"),
            ("device nds-card image=absent.nds\n", 1, "absent.nds as the image: No such file"),
            ("device nds-card image=pipe\n", 1, "not an ordinary file"),
            ("device nds-card image=addresses:FFFFFFFF\n", 1, "out of range"),
            ('device nds-card image="a\n', 1, "no closing quote"),
            (ipc + "arm9 w8 04000184 100\n", 2, "'100' is wider than 8 bits"),
            (ipc + "arm9 r16 04000184 = 1/10000\n", 2, "mask '10000' is wider than 16"),
            (ipc + "arm9 w32 04000188 " + "F" * 40, 2, "wider than 32"),
            (ipc + "arm9 r16 04000190\n", 2, "outside nds-ipc"),
            (ipc + "arm9 w16 04000184\n", 2, "value is missing"),
            (ipc + "arm9 w16 04000184 80O0\n", 2, "not a hexadecimal number"),
            (ipc + "arm9 r16 04000184 0101\n", 2, "unexpected '0101'"),
            (ipc + "arm11 r16 04000184\n", 2, "unknown port 'arm11'"),
            (ipc + "r16 04000184\n", 2, "port is missing"),
            (ipc + "arm9 r64 04000184\n", 2, "expected r8"),
            (ipc + "arm9 until r16 04000184\n", 2, "until needs"),
            (ipc + "get irq\n", 2, "unknown output 'irq'"),
            (ipc + "send 1\n", 2, "bit-serial link"),
            (ipc + "wait 1.5ms\n", 2, "no length of time"),
            (ipc + "rewind 61s\n", 2, "limited to 60 emulated seconds"),
            (ipc + "wait " + "9" * 30, 2, r"limited to 2\^62 cycles"),
            (ipc + "repeat 101 wait 10000000s\n", 2, "limited to 1000000000 emulated seconds"),
            (ipc + f"wait {2 ** 62}\nwait 1\n", 3, "clock is limited"),
            (ipc + "repeat 2\nget arm9.irq\n", 2, "or lines and 'end'"),
            (ipc + "repeat 2\nget irq\nend\n", 3, "unknown output"),
            (ipc + "repeat 2\nrepeat 2\nend\nend\n", 3, "cannot hold another"),
            (ipc + "repeat 2\n" + ipc + "end\n", 3, "cannot start inside a block"),
            (ipc + "repeat 2\nend 2\n", 3, "stands alone"),
            (ipc + "repeat 2\nend\nend\n", 4, "has no 'repeat N'"),
            (ipc + "repeat 2\n" + "reset\n" * 4097, 4099, "limited to 4096 statements"),
            (ipc + "repeat 1000000\nrepeat 101 get arm9.irq\nend\n", 3, "100000000 repeats"),
            (ipc + "repeat 1000001 get arm9.irq\n", 2, "limited to 1000000"),
            (ipc + "repeat 1001 repeat 1000 get arm9.irq\n", 2, "limited to 1000000"),
            (ipc + "repeat 1001 reload\n", 2, "limited to 1000"),
            (ipc + "#" + "x" * 4096, 2, "longer than the limit"),
            (ipc + "\0", 2, "not text"),
            (ipc.encode("utf-16") + b"\0\xd8a\0", 2, "not text"),
            (ipc.encode("utf-16") + b"a", 2, "ends in the middle"),
            ("device gc-pi\nset source 20 1\n", 2, "out of range"),
            ("device gc-pi\nset burst 1 2 3\n", 2, "refuses this burst"),
            ("device gc-pi\narm9 r32 0C003000\n", 2, "unknown port 'arm9'"),
            (QL + "recv 00/F\n", 4, "the mask needs 2 nibbles"),
            (QL + "send 00/FF\n", 4, "unexpected '/'"),
            (QL + "until get ipl\n", 4, "until needs"),
            (QL + "w8 18023 0E\n", 4, "hint: .* write-port=18023"),
            (QL + "w8 18020 0E\n", 4, "belongs to other hardware"),
            (QL + "repeat 1000000 send F00\n", 4, "limited to 1000000"),
        ]:
            for command in ["run", "check"]:
                with self.subTest(content[:60], command=command):
                    done = self.execute(FERRY, command, self.write("a.trace", content), status=2)
                    self.assertRegex(done.stderr, f"^ferry: a.trace:{line}: .*{cause}")
            self.ferry("run", "a.trace", status=2)
        self.assertIn("is a folder", self.ferry("run", ".", status=2).stderr)
        self.assertIn("No such file", self.ferry("check", "absent", status=2).stderr)
        self.assertIn("not text", self.ferry("run", "/dev/zero", status=2).stderr)

    def test_ten_million_lines_fit_in_a_few_megabytes(self):
        def limit_memory():
            resource.setrlimit(resource.RLIMIT_AS, (16 << 20, 16 << 20))

        block = (IPC + "wait 1\n" * 3).encode() * 1000
        for command in ["run", "check"]:
            with subprocess.Popen([FERRY, command, "-"], stdin=subprocess.PIPE,
                                  stdout=subprocess.PIPE, preexec_fn=limit_memory) as run:
                for _ in range(1000):
                    run.stdin.write(block)
                out = run.communicate()[0]
            self.assertEqual(run.returncode, 0)
            self.assertIn(b"1000000 cases, 3000000 values compared", out)


class FilesWritten(ScratchCase):
    def test_a_beep_has_its_pitch_and_length(self):
        self.ferry("run", self.write("a.trace", BEEP), "--wav", "a.wav")
        with wave.open(str(self.folder / "a.wav")) as sound:
            rate = sound.getframerate()
            samples = array.array("h", sound.readframes(sound.getnframes()))
        heard = [at for at, sample in enumerate(samples) if sample]
        rises = [at for at in range(1, len(samples)) if samples[at - 1] <= 0 < samples[at]]
        self.assertAlmostEqual((len(rises) - 1) * rate / (rises[-1] - rises[0]) / 559, 1, delta=.03)
        self.assertAlmostEqual((heard[-1] - heard[0]) / rate / 0.264, 1, delta=.03)
        self.assertAlmostEqual(len(samples) / rate, 0.42, delta=0.01)

    def test_waveforms_show_each_step_and_change_no_result(self):
        name = self.write("$end.trace", IPC + BEEP)
        self.assertEqual(self.ferry("run", name, "--vcd", "a.vcd").stdout,
                         self.ferry("run", name).stdout)
        header, changes = (self.folder / "a.vcd").read_text().split("$enddefinitions $end")

        def values(signal, occurrence=0):
            code = re.findall(rf"\$var wire \d+ (\S+) {signal} \$end", header)[occurrence]
            return [int(bits, 2) for bits in re.findall(rf"^b([01]+) {code}$", changes, re.M)]

        self.assertEqual(values("IPCFIFOCNT", 1), [0x0101, 0x8501, 0x8401, 0x8501, 0xC501])
        self.assertEqual(values("arm7_irq"), [0, 0x40000, 0])
        self.assertEqual(values("IPCFIFOSEND_written"), [0xAA])
        self.assertAlmostEqual(len(values("speaker")), 296, delta=3)
        stamps = [int(stamp) for stamp in re.findall(r"^#(\d+)$", changes, re.M)]
        self.assertEqual(stamps, sorted(set(stamps)))

    def test_a_file_on_standard_output_is_that_file_alone(self):
        self.write("beep.trace", BEEP)
        self.write("ipc.trace", IPC)
        for command in (["run", "beep.trace", "--vcd"], ["run", "beep.trace", "--wav"],
                        ["rom", "ipc.trace", "-o"]):
            self.ferry(*command, "expected")
            for path in "-", "/dev/stdout":
                with self.subTest(command[2], path=path), open(self.folder / "got", "wb") as got:
                    done = subprocess.run([FERRY, *command, path], cwd=self.folder, stdout=got,
                                          stderr=subprocess.PIPE, text=True, check=True)
                    self.assertIn("1 case", done.stderr)
                    self.assertEqual((self.folder / "got").read_bytes(),
                                     (self.folder / "expected").read_bytes())
        self.assertFalse((self.folder / "-").exists())
        self.ferry("run", "beep.trace", "--vcd", "-", "--wav", "/dev/stdout", status=2)

    def test_a_failed_write_leaves_the_old_file(self):
        def limit_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

        self.write("beep.trace", BEEP)
        self.write("bad.trace", BEEP + "oops\n")
        self.write("silent.trace", IPC)
        self.write("out", "old")
        for flag in ["--vcd", "--wav"]:
            done = self.ferry("run", "beep.trace", flag, "out", status=2, preexec_fn=limit_size)
            self.assertIn("cannot write out: File too large", done.stderr)
            self.ferry("run", "bad.trace", flag, "out", status=2)
            self.assertIn("cannot write no/out",
                          self.ferry("run", "beep.trace", flag, "no/out", status=2).stderr)
            self.assertIn("would replace the input",
                          self.ferry("run", "beep.trace", flag, "./beep.trace", status=2).stderr)
        self.assertIn("has a speaker",
                      self.ferry("run", "silent.trace", "--wav", "out", status=2).stderr)
        self.assertEqual((self.folder / "out").read_text(), "old")
        self.assertEqual(len(os.listdir(self.folder)), 4)

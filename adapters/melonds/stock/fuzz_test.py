"""`ferry test` and `fuzz` on melonDS's own devices. It needs a built melonDS (docs/melonds.md)."""

import json
import os
import unittest

from tools.testing.project import ROOT, ScratchCase

# Both devices agree with the oracle here, down to the cycle of the card's first word.
AGREED = """
device nds-ipc
arm9 w16 04000184 8000
arm7 w16 04000184 8400
arm9 w32 04000188 12345678
get arm7.irq = 40000
arm7 r32 04100000 = 12345678

device nds-card image=addresses:100000
arm9 w32 040001A8 800000B7
arm9 w32 040001A4 A1416657
wait 8179
get arm9.drq = 0
wait 1
arm9 r32 04100010 = 00008000

device nds-card image=addresses:9000 # what the larger image left behind must be gone
arm9 w32 040001A8 A00000B7
arm9 w32 040001A4 A7000000
wait 60
arm9 r32 04100010 = FFFFFFFF

device nds-card image=addresses:20000 save=flash-512k kind=infrared
arm9 w16 040001A0 A040
arm9 w8 040001A2 08
wait 64
arm9 w8 040001A2 00
wait 64
arm9 r8 040001A2 = AA

device nds-card image=addresses:80000,94=00020000 save=nand-16m
arm9 w32 040001A8 000000D6
arm9 w32 040001A4 A7000000
wait 60
arm9 r32 04100010 = 20202020

device nds-card image=addresses:100000,90=00010000 dsi=on
arm9 w32 040001A8 000800B7
arm9 w32 040001A4 A7000000
wait 60
arm9 r32 04100010 = 00008000
"""


@unittest.skipUnless(os.environ.get("MELONDS_SOURCE") and os.environ.get("MELONDS_BUILD"),
                     "MELONDS_SOURCE and MELONDS_BUILD are not set")
class StockDevices(ScratchCase):
    def setUp(self):
        super().setUp()
        self.execute(ROOT / "tools/bzl", "build", "//adapters/melonds:libmelonds-stock.so")
        built = self.execute(ROOT / "tools/bzl", "info", "bazel-bin").stdout.strip()
        self.plugin = ["--plugin", f"{built}/adapters/melonds/libmelonds-stock.so"]

    def test_common_paths_agree(self):
        self.ferry("check", self.write("agreed.trace", AGREED))
        report = json.loads(self.ferry("run", "agreed.trace", *self.plugin, "--json").stdout)
        self.assertEqual(report["cases_skipped"], 0)

    def test_the_suite_names_every_broken_rule(self):
        report = json.loads(self.ferry("test", *self.plugin, "--json", status=1).stdout)
        self.assertEqual([rule["rule"] for device in report["devices"] for rule in device["rules"]
                          if rule["verdict"] == "broken"],
                         ["IPC-16", "IPC-25", "CARD-06", "CARD-44", "CARD-59", "CARD-60", "CARD-61",
                          "CARD-62", "CARD-64", "CARD-65", "CARD-74", "CARD-76", "CARD-77",
                          "reset"])

    def test_known_differences_are_found_and_every_finding_replays(self):
        report = self.ferry("fuzz", *self.plugin, "--empty", "--seed", "1", "--sequences", "4000",
                            "--time", "300", "--json", status=1).stdout
        findings = {finding["rule"]: finding for device in json.loads(report)["devices"]
                    for finding in device["findings"]}
        for rule, verdict in ("IPC-16", "broken"), ("IPC-25", "broken"), ("CARD-29", "unsettled"):
            self.assertEqual(findings[rule]["verdict"], verdict)
        for finding in findings.values():
            self.ferry("run", finding["file"])
            self.ferry("run", finding["file"], *self.plugin, status=1)

"""The manual's links lead somewhere, and its examples are the real ones."""

import re

from tools.testing.project import DEVICES, FERRY, INCLUDES, ROOT, ScratchCase

README = ROOT / "README.md"
FRONT_PAGE = ROOT / "docs/README.md"
MANUAL = sorted(ROOT.glob("docs/**/*.md"))
PAGES = [README, *MANUAL, ROOT / "plugin/compat/README.md", ROOT / "tools/faults/README.md"]
BLOCK = re.compile(r"^```\w*\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def block_holding(page, words):
    return next(block for block in BLOCK.findall(page.read_text()) if words in block)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Manual(ScratchCase):
    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for link in re.findall(r"\]\((?!https?:)([^)]+)\)", BLOCK.sub("", page.read_text())):
                with self.subTest(page=page.name, link=link):
                    path, _, anchor = link.partition("#")
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_front_page_lists_every_page(self):
        """A device's spec page is found by the device's name, so it needs no row."""
        specs = {ROOT / f"docs/spec/{device}.md" for device in DEVICES}
        for page in set(MANUAL) - {FRONT_PAGE} - specs:
            self.assertIn(f"]({page.relative_to(FRONT_PAGE.parent)}) |", FRONT_PAGE.read_text())

    def test_the_readme_lists_every_page(self):
        for page in ROOT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", README.read_text())

    def test_the_readme_shows_the_example_that_is_built(self):
        self.assertEqual(block_holding(README, "int main"),
                         (ROOT / "examples/embed/main.c").read_text())

    def test_the_readme_shows_a_real_finding(self):
        self.execute("cc", "-shared", "-fPIC", *INCLUDES, ROOT / "examples/plugin/my_ipc.c",
                     "-o", "mine.so")
        shown = block_holding(README, "breaks IPC-16").splitlines()
        name = self.write("a.trace", "\n".join(line for line in shown if line.startswith("  ")))
        self.ferry("check", name)
        self.execute(FERRY, "run", "--plugin", "mine.so", name, status=1)
        printed = self.execute(FERRY, "test", "--plugin", "./mine.so", status=1).stdout.splitlines()
        self.assertEqual([line for line in shown if line not in printed],
                         [line for line in shown if line.startswith(("$ ", "..."))])

    def test_an_input_that_a_spec_page_quotes_is_one_that_a_trace_takes(self):
        quoted = [(device, words) for device in DEVICES for words in re.findall(
            r"`([a-z-]+(?: [0-9A-F]+)+)`", (ROOT / f"docs/spec/{device}.md").read_text())]
        self.assertIn(("gc-pi", "source E"), quoted)
        for device, words in quoted:
            done = self.ferry("run", self.write("a.trace", f"device {device}\nset {words}\n"),
                              status=2)
            self.assertNotIn("out of range", done.stderr)

    def test_the_example_trace_passes(self):
        self.ferry("run", self.write("a.trace", block_holding(ROOT / "docs/traces.md", "device ")))

"""The three sweeps of QL-29, measured from the file that `ferry run --wav` writes."""

import array
import itertools
import wave

from tools.testing.project import ScratchCase

CYCLES_IN_A_SECOND = 11_000_000 / 15


class Sweeps(ScratchCase):
    def half_periods(self, command: str) -> list[float]:
        """In cycles. The sample that holds an edge shows where in it the edge fell."""
        trace = f"device ql-ipc\nw8 18003 01\nsend {command}\nwait 400ms\n"
        self.ferry("run", self.write("a.trace", trace), "--wav", "a.wav")
        with wave.open(str(self.folder / "a.wav")) as sound:
            rate = sound.getframerate()
            samples = array.array("h", sound.readframes(sound.getnframes()))
        peak = max(samples)
        edges = []
        for at, (before, sample) in enumerate(itertools.pairwise(samples)):
            if abs(before) == peak and sample != before:
                edges.append((at + (1 + sample / before) / 2) / rate * CYCLES_IN_A_SECOND)
        return [end - start for start, end in itertools.pairwise(edges)]

    def test_each_plays_the_firmwares_pitches_in_order(self) -> None:
        for wrap, expected in [
            ("0", [20, 21, 22, 23, 24, 23, 22, 21, 20]),
            ("F", [20, 21, 22, 23, 20]),
            ("1", [20, 21, 22, 23, 20, 21, 22, 23, 24, 23, 22, 21, 24]),
        ]:
            with self.subTest(wrap=wrap):
                halves = self.half_periods(f"A 14 18 00 01 00 00 1{wrap} 00")
                # QL-27: 32P + 132 cycles, but for the one half period that ends each note.
                runs = itertools.groupby(round((half - 132) / 32) for half in halves)
                notes = [pitch for pitch, run in runs if len(list(run)) > 4]
                self.assertEqual(notes[:len(expected)], expected)

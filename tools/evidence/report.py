"""What tools/mutate prints about the mutants that it tried on the replay."""

from collections import Counter, defaultdict

from tools.evidence.equivalents import Listing
from tools.evidence.mutant import FAMILIES, SCALE_KINDS, Mutant
from tools.evidence.parts import PARTS, part_of
from tools.evidence.trial import Verdict
from tools.testing.project import DEVICES

Tried = list[tuple[Mutant, Verdict]]


def judge_of(item: str) -> str:
    if item in DEVICES:
        return "API tests"
    if "/inputs/" in item:
        folder = item.split("/")[1]
        return "device inputs" if folder in DEVICES else f"{folder} inputs"
    return "pinned limits" if item.endswith(".limits") else "traces"


def print_counts(title: str, counts: Counter[str]) -> None:
    shown = ", ".join(f"{name} {count}" for name, count in counts.most_common())
    print(f"{title}: {shown or 'none'}")


def print_row(name: str, found: list[Mutant], tried: Tried, listing: Listing) -> None:
    keys = {mutant.key for mutant in found}
    ours = [(mutant, verdict) for mutant, verdict in tried if mutant.key in keys]
    alive = [mutant in listing for mutant, verdict in ours if not verdict.item]
    print(f"{name:14}{len(found):10}{len(ours):8}{len(ours) - len(alive):8}{sum(alive):12}"
          f"{alive.count(False):13}")


def print_family(family: str, found: list[Mutant], tried: Tried, listing: Listing) -> None:
    print(f"\n{family:14}{'possible':>10}{'tried':>8}{'killed':>8}{'equivalent':>12}"
          f"{'unexplained':>13}")
    parts = [part for part in PARTS if any(part_of(mutant.file) == part for mutant in found)]
    for part in parts:
        print_row(part, [m for m in found if part_of(m.file) == part], tried, listing)
    if len(parts) > 1:
        print_row("all", found, tried, listing)
    if FAMILIES[family] is SCALE_KINDS:
        for kind in SCALE_KINDS:
            print_row(kind, [m for m in found if m.kind == kind], tried, listing)
        print_counts("unexplained", Counter(
            fate(m, verdict).split(";")[0] for m, verdict in tried
            if not verdict.item and m not in listing))
    else:
        print_counts("faults", Counter(mutant.kind for mutant, _ in tried))
    killed = [verdict for _, verdict in tried if verdict.item]
    print_counts("deaths", Counter(verdict.outcome for verdict in killed))
    print_counts("first killers", Counter(judge_of(verdict.item) for verdict in killed))


def print_summary(found: list[Mutant], tried: Tried, listing: Listing) -> None:
    for family, kinds in FAMILIES.items():
        if ours := [mutant for mutant in found if mutant.kind in kinds]:
            print_family(family, ours, [each for each in tried if each[0].kind in kinds], listing)


def fate(mutant: Mutant, verdict: Verdict) -> str:
    if not mutant.variable:
        return f"{mutant.kind} {verdict.outcome}"
    if verdict.outcome == "survived":
        return "exceeded, and survived"
    return f"never exceeded; the largest value seen is {verdict.largest:#x}"


def survivors(tried: Tried, listing: Listing) -> list[str]:
    """In paragraphs, each of which needs only a reason for its heading to become an entry. A cut
    stands for the wider ones of its variable."""
    alive = {m.key: (m, verdict) for m, verdict in tried if not verdict.item and m not in listing}
    groups: dict[tuple[str, int, int, str], list[str]] = defaultdict(list)
    for mutant, verdict in alive.values():
        if not any(key in alive for key in mutant.narrower_keys):
            heading = (fate(mutant, verdict) if mutant.kind in SCALE_KINDS
                       else f"survived, at line {mutant.line}")
            size = -1 if verdict.outcome == "survived" else verdict.largest
            groups[part_of(mutant.file), mutant.kind in SCALE_KINDS, size, heading].append(
                mutant.key)
    return ["\n".join([f"{part}: {heading}:", *keys])
            for (part, _, _, heading), keys in sorted(groups.items())]


def complaints(tried: Tried, listing: Listing) -> list[str]:
    killers = {mutant.key: f"{verdict.item} kills" for mutant, verdict in tried if verdict.item}
    return survivors(tried, listing) + listing.stale(killers)

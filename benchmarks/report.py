"""The table of figures and targets."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass
class Report:
    missed: list[str] = field(default_factory=list)

    def heading(self, title: str) -> None:
        print(f"\n| {title} | Measured | Against | Figure | Target | |\n|---|---|---|---|---|---|", flush=True)

    def row(self, work: str, measured: str, against: str, figure: float, target: str) -> None:
        """A target is `≥ n` or `≤ n`, or empty where there is none."""
        is_met = not target or (figure >= float(target[2:]) if target[0] == "≥" else figure <= float(target[2:]))
        if not is_met:
            self.missed.append(f"{work} against {against.rpartition(', ')[0]}" if against else work)
        print(
            f"| {work} | {measured} | {against} | {figure:.2f} | {target} | {'' if is_met else 'missed'} |", flush=True
        )

    def rates(self, work: str, rates: Mapping[str, float], baseline: str, target: str) -> None:
        ours, theirs = rates["ours"], rates[baseline]
        self.row(work, f"{ours:.0f}/s", f"{baseline}, {theirs:.0f}/s", ours / theirs, target)

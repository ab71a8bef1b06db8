"""The table of figures and targets."""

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

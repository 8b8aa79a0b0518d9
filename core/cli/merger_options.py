"""The options that `plan`, `front`, `surface` and `report` share, and the settings they make."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..common.words import listing
from ..errors import InputError, InputFault
from .option_groups import in_panel
from .output import split_list
from .reading import BranchFile, assignments, brand_called

if TYPE_CHECKING:
    from ..dea import DeaSettings
    from ..merger import Rules
    from ..network import Network
    from ..study import Settings


_rule, _fairness, _search = map(in_panel, ("Rules", "Fairness", "Search"))


@dataclass(frozen=True)
class MergerOptions(BranchFile):
    min_spacing: Annotated[float, _rule("M", "Branches closer than this cannot both stay open.")] = field(
        kw_only=True
    )
    region_spacing: Annotated[str | None, _rule("REGION=M,…", "A region's own spacing.")] = None
    lock_open: Annotated[str | None, _rule("ID,…", "Branches that must stay open.")] = None
    lock_closed: Annotated[str | None, _rule("ID,…", "Branches that must close.")] = None
    unlock: Annotated[str | None, _rule("ID,…", "Branches to free from the file's lock column.")] = None
    waive: Annotated[list[str] | None, _rule("ID,ID", "A pair that may stand too close; repeatable.")] = None
    least_closures: Annotated[int | None, _rule("N", "Close at least this many.")] = None
    most_closures: Annotated[int | None, _rule("N", "Close at most this many.")] = None
    budget: Annotated[float | None, _rule("AMOUNT", "The most that the plan may cost.")] = None
    least_saving: Annotated[float | None, _rule("AMOUNT", "A year, net of the pay of those who move.")] = None
    yearly_pay: Annotated[float | None, _rule("AMOUNT", "One person's, for the saving.")] = None
    within_region: Annotated[bool, _rule(None, "People move only within a region.", "--within-region")] = (
        False
    )
    max_transfer: Annotated[float | None, _rule("M", "Nobody moves further than this.")] = None
    access: Annotated[float | None, _rule("M", "Each closed branch has an open one this near.")] = None

    tolerance: Annotated[float, _fairness("SHARE", "The spread of brands' shares at fairness 0.")] = 0.2
    staff_tolerance: Annotated[float | None, _fairness("SHARE", "Another tolerance for people.")] = None
    hard_limit: Annotated[bool, _fairness(None, "Forbid spreads beyond it.", "--hard-limit")] = False
    exempt: Annotated[str | None, _fairness("BRAND,…", "Brands left out of fairness.")] = None
    inputs: Annotated[str | None, _fairness("A,B", "Weigh branches by DEA on these inputs…")] = None
    outputs: Annotated[str | None, _fairness("C,D", "…and these outputs.")] = None
    equal_weights: Annotated[bool, _fairness(None, "Weigh all branches alike.", "--equal-weights")] = False

    gap: Annotated[
        float | None, _search("SHARE", "Accepted gap: by default 0 up to 400 branches, else 0.001 or 0.005.")
    ] = None
    time_limit: Annotated[float, _search("SECONDS", "For each plan.")] = 60
    ceiling: Annotated[float, _search("LEVEL", "The fairness at which a front or surface ends.")] = 0.95
    currency: Annotated[str, typer.Option(metavar="SIGN", help="Shown beside amounts.")] = ""

    def settings(self, network: "Network", **search: Any) -> "Settings":
        """`search` holds a command's own fields of Search."""
        from ..merger import Search
        from ..study import Settings

        dea = self._dea(network)
        return Settings.checked(
            dea=dea,
            weighting="equal" if self.equal_weights else "dea" if dea.ready else "column",
            assumptions=self.assumptions(network),
            rules=self._rules(network),
            search=Search.checked(gap=self.gap, time_limit=self.time_limit, ceiling=self.ceiling, **search),
            currency=self.currency,
        )

    def _dea(self, network: "Network") -> "DeaSettings":
        from ..dea import DeaSettings

        inputs, outputs = split_list(self.inputs), split_list(self.outputs)
        if bool(inputs) != bool(outputs):
            raise InputError("Give both --inputs and --outputs, or neither.")
        if inputs and self.equal_weights:
            raise InputError("--equal-weights and --inputs weigh branches in different ways. Give only one.")
        if unknown := [name for name in (*inputs, *outputs) if name not in network.measures]:
            known = listing(network.measures, 30) or "none"
            raise InputError(
                InputFault("No such column of numbers.", f"The file has {known}.", column=unknown[0])
            )
        return DeaSettings.checked(inputs=inputs, outputs=outputs)

    def _rules(self, network: "Network") -> "Rules":
        from ..merger import Rules

        return Rules.checked(
            min_spacing=self.min_spacing,
            spacing_by_region=assignments("--region-spacing", self.region_spacing, "Centre=300"),
            waived=self._waived(),
            branch_tolerance=self.tolerance,
            staff_tolerance=self.tolerance if self.staff_tolerance is None else self.staff_tolerance,
            hard_limit=self.hard_limit,
            exempt_brands=[brand_called(name, network) for name in split_list(self.exempt)],
            locks=self._locks(),
            least_closures=self.least_closures,
            most_closures=self.most_closures,
            budget=self.budget,
            least_saving=self.least_saving,
            yearly_pay=self.yearly_pay,
            within_region=self.within_region,
            max_transfer=self.max_transfer,
            access_distance=self.access,
        )

    def _locks(self) -> dict[str, str]:
        locks: dict[str, str] = {}
        for state, listed in (("open", self.lock_open), ("closed", self.lock_closed), ("free", self.unlock)):
            for branch in split_list(listed):
                if locks.setdefault(branch, state) != state:
                    raise InputError(
                        f"“{branch}” is in more than one of --lock-open, --lock-closed and --unlock. "
                        "Keep it in one."
                    )
        return locks

    def _waived(self) -> list[tuple[str, ...]]:
        pairs = [split_list(pair) for pair in self.waive or ()]
        if odd := [pair for pair in pairs if len(set(pair)) != 2 or len(pair) != 2]:
            raise InputError(f"--waive takes two ids, like Q01,Q02, and cannot read “{','.join(odd[0])}”.")
        return pairs

"""A study's settings, and the merger problem that they make of its network."""

from typing import Literal

import numpy as np
from pydantic import Field

from .common.values import Value, fingerprint
from .dea import DeaSettings, score
from .errors import InputError
from .intake import Assumptions
from .merger import MergerProblem, Rules, Search
from .network import Network


class Settings(Value):
    dea: DeaSettings = Field(default_factory=DeaSettings)
    # "column" is the file's `efficiency`, which counts as 1 for every branch when the file has none.
    weighting: Literal["dea", "column", "equal"] = "column"
    assumptions: Assumptions = Field(default_factory=Assumptions)
    rules: Rules = Field(default_factory=Rules)
    search: Search = Field(default_factory=Search)
    currency: str = Field(default="", max_length=12)

    def problem(self, network: Network) -> MergerProblem:
        weights = None
        if self.weighting == "equal":
            weights = np.ones(len(network.branches))
        elif self.weighting == "dea":
            if not self.dea.ready:
                raise InputError("Weighing branches by efficiency needs at least one input and one output.")
            weights = np.array(score(network.branches, self.dea).weights)
        return MergerProblem.of(network, self.rules, weights, self.assumptions)

    def plan_inputs(self, network: Network) -> str:
        """A fingerprint of everything that decides which plans are allowed and what they cost."""
        weights = self.dea if self.weighting == "dea" else self.weighting
        assumptions, rules = self.assumptions, self.rules
        # Figures that only the impact uses can change without outdating a plan.
        if not assumptions.deposits_lost:
            assumptions = assumptions.changed(deposit_margin=Assumptions().deposit_margin, deposit_unit=None)
        if rules.least_saving is None:
            rules = rules.changed(yearly_pay=None)
        return fingerprint(network.fingerprint, weights, assumptions, rules)

    def front_inputs(self, network: Network) -> str:
        return fingerprint(self.plan_inputs(network), self.search)

    def fitted_to(self, network: Network) -> "Settings":
        """These settings without whatever names a column or branch that the network lacks."""
        dea = self.dea.changed(left_out=tuple(i for i in self.dea.left_out if i in network.row_of))
        if not set(dea.measures) <= set(network.measures):
            dea = DeaSettings()
        weighting = "column" if self.weighting == "dea" and not dea.ready else self.weighting
        return self.changed(dea=dea, weighting=weighting, rules=self.rules.fitted_to(network))


class Choice(Value):
    """One plan of a front."""

    front: str  # its fingerprint
    position: int

"""The result of `construct`, as users hold it."""

from dataclasses import dataclass, fields
from functools import cached_property

from automotif.analysis.result import Result
from automotif.api.motifs import Motifs
from automotif.construction.stages import Stages, build, motif_graph
from automotif.model.problem import Problem


@dataclass(frozen=True, eq=False, repr=False)
class Construction(Stages):
    """Every stage by name. Print it for the walk-through of `--steps`; a notebook shows the pictures."""

    _problem: Problem

    @classmethod
    def of(cls, problem: Problem) -> "Construction":
        stages = build(problem.sequences, problem.query, problem.limits)
        return cls(**{field.name: getattr(stages, field.name) for field in fields(stages)}, _problem=problem)

    @cached_property
    def motifs(self) -> Motifs:
        """The motifs that these automata accept, as `find` would give them."""
        return Motifs(Result.selected(self._problem, motif_graph(self)))

    def __str__(self) -> str:
        from automotif.output.steps import describe_steps

        return describe_steps(self)

    def _repr_html_(self) -> str:
        from automotif.drawing.picture import stages_html

        return stages_html(self)

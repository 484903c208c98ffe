"""The rank-one-span search: Section 3.2 and Appendix B."""

from collections import Counter
from collections.abc import Iterator

from mmprove.algebra.linear import decode
from mmprove.paper.blocks import BINARY
from mmprove.paper.reproduction.figures import Bench, Figure
from mmprove.span.comparison import Agreement, compare_with_table
from mmprove.span.exhaustive import exhaustive_search

EXHAUSTIVE_BASIS = (88, 160, 264)  # along axis 1 it has ρ = 9 and dim Q = 9


def figures(bench: Bench) -> Iterator[Figure]:
    tensor = BINARY.tensor(decode(EXHAUSTIVE_BASIS, 2, BINARY.dimension))
    yield Figure("candidates at (9, 3)", 831_982, exhaustive_search(tensor, 2, 1, 12).work)
    table = bench.strong_table
    bounds = ((table.atlas.bases[o], int(table.lowers[o])) for o in table.atlas.of_dimension(3))
    verdicts = Counter(comparison.agreement for comparison in compare_with_table(bounds))
    yield Figure(
        "hard instances, searched through k = 4", "not stated", verdicts.total(), may_differ=True
    )
    yield Figure(
        "the family engine agrees with the table on all", True, set(verdicts) == {Agreement.AGREES}
    )

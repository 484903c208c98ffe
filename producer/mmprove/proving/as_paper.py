"""`--method paper`, which keeps to a paper's techniques and so has no agenda but for its scheme."""

from mmprove.bounds.table import Table
from mmprove.orbits.choosing import full_atlas_of, most_dimension
from mmprove.paper.method import prove_as_paper
from mmprove.proving.agenda import Agenda
from mmprove.proving.request import OUT_OF_TIME
from mmprove.search.pencil import by_pencil
from mmprove.search.transport import by_transport


def table_as_paper(agenda: Agenda) -> tuple[Table, str]:
    """Also returns why it may have stopped short."""
    request, clock, posing = agenda.request, agenda.runner.clock, agenda.posings.pop()
    problem = posing.problem = posing.problem.posed(most_dimension(posing.problem.q))
    atlas = full_atlas_of(problem, request.jobs)
    agenda.finish()
    agenda.runner.close()
    seed, jobs, say = request.seed, request.jobs, agenda.status.say
    found = prove_as_paper(
        problem, agenda.aim, seed=seed, jobs=jobs, deadline=clock.deadline, say=say
    )
    table = Table(problem, request.trim)
    for proof in filter(None, (by_pencil(atlas, 0, -1), *found.proofs.values())):
        table.add(proof)
    for orbit in range(1, len(atlas)):  # an interrupted run has not carried its bounds up
        if table.lowers[atlas.below[orbit]].max() > table.lowers[orbit]:
            table.offer(by_transport(atlas, orbit, table.lowers))
    table.scheme = found.scheme
    return table, OUT_OF_TIME if clock.is_late() else "the paper's techniques go no further"

"""Counting trees: their rows, how they grow, their size by sampling, and their records.

Branching. A tree assumes a point that the LP is unsure of, and whose assumption would fill rows
that freeze many other points. That makes trees a few times smaller than the largest LP value does.

Symmetry. Every refuted assumption is a fact about all decompositions. At each node the search looks
for each symmetry that maps the start of the path among the assumed points, and applies that frame's
exclusions. This includes orbital branching. Any set of symmetries is sound, so a very large group
is used in part.

Pencil rows. Only the family's own pencils are rows. Those that annealing finds cut too few nodes to
repay their scans, so they serve in completion alone.

Small leaves. The checker freezes the points of a full row by itself, so those steps cost no bytes.
A leaf's multipliers are rounded at the smallest scale that still gives a contradiction, and then
rows are dropped while it holds. The LP's floats never reach a certificate.

The way to F2 3x3x3 >= 22. Once every 7-dimensional subspace whose annihilator has no matrix of rank
one is at 20, the first factors of rank two or more in a 21-term scheme lie in one coset of a block,
as in the paper's Lemma 2.4. The split pencil asks for many of them, and the last tree is small. So
the 8-dimensional orbits need only 20. Nothing in the code knows this; the trees find it.
"""

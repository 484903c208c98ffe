"""Every number that steers a run, with its reason. None of them can make a bound false.

*Work* is counted by the searches, and never read from a clock, so that equal options give equal
bytes. A *cost* is the microseconds that mmcheck needs, by a fixed model. A *price* adds the two.
"""

SECOND = 10**7  # of work, on a machine of middling speed
DEFAULT_BUDGET = 120  # seconds: long enough to settle nearly every small case
WORK_FOR_CHECKING = 10  # of a microsecond of cost: an auditor's time counts as much as ours

# The level is the price that the tree on the whole tensor may have. It doubles when nothing is due.
FIRST_LEVEL = 10**6  # small tensors end within it
LEVEL_OF_EFFORT = 32 * 10**6  # the last at --effort 0; each step of the option is worth four times
DEFAULT_EFFORT = 5  # about an hour for one tree, where nothing else would end the run
LEAST_ALLOWANCE = 10**5  # less would all go on setting up

# In each dimension, the orbits that are in one kind of demand share this many levels. The second
# number is the fewest that they count as, so that a lone orbit does not take all.
BLAMED = 8, 8  # their rows are known to shrink a tree that is wanted
CHAIN = 16, 64  # the bound now rests on them by substitution, but it takes all of them to raise it
OFF_COURSE = 16, 128  # too low for substitution to reach the aim, though trees may make up for that
IDLE = 1 / 4, 64  # nobody asks for them, but samples miss things
TABLE = 10, 10  # --table-effort, for every orbit
TABLE_CROWD = 160  # past this many orbits in a dimension, it gives each the same

EPOCH_GOALS = 256  # enough to keep workers busy, and few enough to stop soon after the target
EPOCH_PRICE = 20 * SECOND  # so large trees grow alone, and a worker keeps their rows
WINDOW = 256  # stretches of one tree that are out at once, which bounds the workers that it can use

GROWTH = 4  # a try is repeated with this many times its work, so that failures are a third at most
FIRST_PATIENCE = 2 * SECOND  # for one profile; nearly all take less
LARGE_PRICE = 2 * SECOND  # a tree that needs more first lets the orbits that it blames have a go

PENCIL_WORK = 10**5  # for the flattenings of one orbit
FORCING_WORK = 2500  # for each point of an orbit, to find the slices of rank one
CHEAP_FORCED_COST = 30_000  # forced products come before a tree only if they check this quickly
SPAN_WORK = 10**6  # the format's limits keep the rule to about this
ASIDE_WORK = SECOND  # setting aside needs format 2, so easy proofs go without and stay in format 1

FLIP_WORK = 0.6  # for a step
DOUBT = 1 / 8  # of a tree's price, spent first on a scheme that would show its goal to be false
DOUBT_STEPS = 10**5, 10**7  # a shorter walk is all setting up; a longer hardly ever finds more
FIRST_STEPS, MOST_STEPS, WALKS = 2**16, 2**26, 4  # on the whole; the longest takes a few seconds
MOST_TERMS_TO_FLIP = 512  # a walk's tables grow with the square
OWED_STEPS = 2000, 4 * 10**7  # times the cube of the terms, and at most: F2 3x3x3 needs as many
ODD_FIELD_STEPS = 4  # times as many
OWED_EFFORT = 2  # of a construction: a few seconds, which match most published schemes
CONSTRUCTION_WORK = 3 * 10**6  # at --scheme-effort 1; each step of the option takes eight times
SCHEME_SHARE = 1 / 4  # of the work on lower bounds, when both sides are open
TARGET_SCHEME_SHARE = 1 / 32  # with a target, a scheme can do no more than refute it

# A posing runs when its work so far and its next price, over its weight, is the least of all.
RIVAL_WEIGHT = 1 / 2  # for all but the largest: the others win by being far smaller, if at all
LAGGING_WEIGHT = 1 / 4  # times that, while another has given a higher bound
SHORT_WEIGHT = 1 / 8  # and again, if it has a scheme so short that it can only come near the aim
HEAD_START = 2 * SECOND  # for the tensor as stated, so that an easy proof is about just that
TABLE_HEAD_START = 15 * SECOND  # without --trim, when the table of the stated sides may be wanted
LISTING_WORK = 10**4  # for an orbit, with the first look at it
MOST_LEMMAS = 8  # each takes its share, however poor
LISTING_GRACE = 2.0  # seconds past the time limit: most tables are listed by then

POLISH_SHARE = 1 / 4  # of the work so far, to make the proof cheaper
POLISH_COST = 10**6  # a proof that checks in a second is left alone
POLISH_PART = 1 / 10  # and so is a tree that is less than this part of it
POLISH_GAIN = 2  # a tree is grown again if that promises to divide its cost by this
LEAST_CHECK_COST = 10**7  # under a time limit, a table that checks within this is still kept whole
RECORD_COST = 2000  # to make and check a record of a cheap rule

NEXT_BOUND = 10  # times the work so far: on the recipes, a bound costs about that many of the last
SAMPLE_WEIGHT = 1 / 4  # in the exponent: raising the orbits below takes most of a sampled size away
BYTES_FOR_A_SECOND = 5000  # of proving, as in the larger files of certs/

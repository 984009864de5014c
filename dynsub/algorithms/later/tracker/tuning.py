"""The record of the tracker's tuning. docs/tracker.md names the instances that it was tuned on.

Any change here changes the seeded answers. These are a module's constants because numba compiles
those in for nothing, where a named tuple would be built anew at each use.
"""

# The archive
POMC_EVERY = 16  # one evaluation in this many is an iteration of POMC
REACH = 1.25  # it admits costs up to this many budgets, and one average item more
MOST_BYTES = 2**28  # beyond this it is thinned, and no longer doubled,
FEWEST_THINNED = 16  # if it has at least this many members

# Sharing out a period
RESERVE_PER_ITEM = 20  # a scan leaves greedy this many evaluations for each item that may fit,
LEAST_RESERVE = 10  # and at least one in this many of the period's
SPARE_PASSES = 2  # a new budget gets a greedy pass if there is time for this many like the last
STARVED = 10  # a pass is starved if it leaves at most one in this many of the evaluations
AHEAD = 1.1  # a pass goes on beyond the budget unless one has reached this many budgets before

# The greedy pass
PACE = 5.0  # a step may take this many times its even share of the evaluations left,
TANGLED_PACE = 1.5  # or this many under tangled costs, where ceilings rule out little
LEAST_PER_STEP = 2  # it takes the first useful item once only this many are left for each step

# The ranking from which the walker draws items to add
OWN_WEIGHT, GAIN_WEIGHT = 0.7, 0.3  # of an item's value alone, and of the gain last seen
SHORTEST_RANKING = 100  # a ranking serves at least this many evaluations,
ITEMS_PER_EVALUATION = 4  # and at least one for this many items, which pays for the sort;
RANKING_AGE = 16  # beyond that, one in this many of the evaluations so far,
LONGEST_RANKING = 20  # but at most this many for each item

# A walk
SHORTEST_WALK = 250  # in evaluations
STRAYS = 0.4  # the share of walks that aim beside the budget,
SPREAD = 0.025  # with this standard deviation, in budgets
SLOPE_FROM = 0.8  # the archive's slope is measured from this share of the start's cost upwards
TOLL_ABOVE, TOLL_BELOW = 1.3, 0.9  # the price of cost above and below the aim, in slopes
HEAT = 0.05  # the first temperature, in priced costs of an average item,
HEAT_LENGTH = 10_000  # for a walk of this length; it grows with the length's square root
HEAT_SPREAD = 0.7  # the standard deviation of its logarithm

# Drawing a move. Names with TANGLED hold under tangled costs.
REMOVES, TANGLED_REMOVES = 0.05, 0.2  # the share of moves that only remove an item
SINGLES, TANGLED_SINGLES = 0.3, 0.5  # the share that flip one item, those removals included
GOES_ON = 0.2  # the chance that a move of several flips has one more,
LONGEST_MOVE = 5  # up to this many
TANGLED_PAIRS = 0.5  # the chance that the second flip adds too
FOCUS = 2  # an item's place in the ranking is a uniform number, squared this many times
TANGLED_FOCUS = 3  # for all but a move's first item, whose number is raised to the power 1.5
DRAWS_PER_ITEM = 8  # attempts to draw an item that the walker lacks

# Deciding whether a move is worth an evaluation
DRAWS, TANGLED_DRAWS = 8, 20  # attempts to draw one that is
MOST_HOPE = 3  # each draw has a *hope*: this times the square of a uniform number. A unit of it
HOPE_ON_ADDING = 0.2  # adds this much of the gap between an item's gain and its value alone,
HOPE_ON_REMOVING = 0.17  # takes this much off the loss from a removal,
HOPE_ON_NOISE = 0.6  # and adds this much of the noise
LEAST_ODDS = 0.025  # an item that made the cost infinite is still tried with this chance
ODDS_DECAY = 0.6  # if it was one of several flips, its odds fall only by this factor
TABU_BITS = 12  # the table of moves already tried has 2 to this power places

# Noise
CHECKS = 0.05  # the share of the walker's evaluations that go to a member near the budget
LAST_CHECKS = 8  # this many at the end of a period go to the answer
SHORTEST_RACE, LONGEST_RACE = 2, 16  # the looks that a set gets before it is judged
CAUTION = 0.75  # the archive ranks a set this many standard errors below its mean
GREEDY_LOOKS = 3  # greedy's set gets this many looks before each step,
GREEDY_SPARE = 100  # while the pass has more than this many evaluations left
NOISE_WINDOW, GAIN_WINDOW = 50, 40  # these running means forget after about this many looks
SCAN_WEIGHT = 8  # a value alone counts as this many looks, being less noisy than a difference
SURPRISE = 3  # a gain that is off by this many times the noise has truly changed

"""The tracker, our own algorithm for a budget that changes. It is no part of the paper.

Four kinds of search share one count of evaluations, and offer their sets to one Pareto archive.

1. A *scan* evaluates each item alone, once.
2. A lazy *greedy pass* fills a new budget. Given the evaluations, diminishing returns and
   additive costs, it finds GGA's value.
3. A *walker* sets out from the archive near the budget, and anneals on value minus priced cost.
   It remembers what each item last gained and cost, and tries the moves that promise most.
4. After the scan, every 16th evaluation is one of POMC's iterations on the archive.

The fourth keeps POMC's guarantees. The proofs of Theorems 5 and 6 use two facts: the best value
within a cost never falls, and an iteration picks a given member and flips only a given item with
probability at least 1 / (e n P). The other searches only add undominated sets, which keeps the
first, and the second holds for every 16th evaluation. So both theorems hold with n + 16 T
evaluations for their T, where P bounds this archive. They need exact values, as they do for POMC,
and an archive that has not been thinned for lack of memory.

An evaluation is the cost of one set and, unless that rules it out, its value. Under noise a set
must win repeated evaluations to enter the archive, and the answer is evaluated again and again.

Read the modules in this order:

    memory       all that the search remembers, field by field
    tuning       every tuned constant, with its meaning
    schedule     `TrackerSearch`, which shares out a period's evaluations among the searches
    loop         the compiled loop: choose a set, evaluate it, learn from it, judge it
    greedy_pass  the second search
    walker       the third search
    learning     what an evaluation teaches about an item, and about the noise
"""

"""Kernels that build, for each literal of a circuit, a diagram that implies it.

Nodes and edges are as in `build_kernels`, and `chances` has the probability of each edge. An operation goes down its
two operands level by level, so that it knows how likely a pair of their edges is to be reached before it expands the
pair. A pair that is not worth expanding is cut: something that implies it stands in for it.
"""

from __future__ import annotations

from ..kernels.arguments import FloatRows, Floats, IntFours, IntRows, Ints, Longs
from ..kernels.jit import helper, kernel
from .build_kernels import _bucket, _mix

LITERAL, COUNT, STEPS, SLOTS, CUTS = range(5)
"""Of `state`: the next literal to build, the nodes, the pairs ever met, the buckets in use, and the pairs last cut."""

LEFT, RIGHT, SAME_SLOT, SAME_LEVEL, LOW, HIGH, RESULT, EARLIER = range(8)
"""Of a row of `pairs`. LOW and HIGH are edges, or minus a row. EARLIER is the pair that was expanded before it."""

SIGN_BITS = 63
"""Variables share the bits of `rises`, by their level. That can hide that a literal is monotone, but never feign it."""

FEWEST_SLOTS = 64


@helper
def _spread(nodes: IntFours, buckets: Ints, state: Longs, room: int) -> None:
    """Put the nodes into enough buckets for `room` of them."""
    slots = FEWEST_SLOTS
    while slots < min(2 * room, len(buckets)):
        slots *= 2
    for each in range(slots):
        buckets[each] = 0
    for node in range(1, state[COUNT]):
        slot = _bucket(nodes[node, 1], nodes[node, 2], nodes[node, 0], buckets[:slots])
        nodes[node, 3] = buckets[slot]
        buckets[slot] = node
    state[SLOTS] = slots


@helper
def _weigh(nodes: IntFours, chances: Floats, p: Floats, node: int) -> None:
    level, low, high = nodes[node, 0], nodes[node, 1], nodes[node, 2]
    chances[2 * node] = p[level] * chances[high] + (1 - p[level]) * chances[low]
    chances[2 * node + 1] = p[level] * chances[high ^ 1] + (1 - p[level]) * chances[low ^ 1]


@kernel
def index_nodes(nodes: IntFours, buckets: Ints, chances: Floats, p: Floats, state: Longs) -> int:
    """Fill the buckets and the chances from the nodes."""
    _spread(nodes, buckets, state, 2 * state[COUNT])
    chances[0], chances[1] = 0.0, 1.0
    for node in range(1, state[COUNT]):
        _weigh(nodes, chances, p, node)
    return 0


@helper
def _descend(
    nodes: IntFours, chances: Floats, p: Floats, state: Longs,
    pairs: IntRows, reach: Floats, table: Ints, waiting: Ints,
    left: int, right: int, negated: int, least_worth: float,
) -> int:  # fmt: skip
    """Expand the pairs of left ∧ right, from row 1. Gives the last that was expanded, or −1 if there is no room.
    What stands in for a cut pair is below it, or above it if the result is to be `negated`. With `right` true, the one
    diagram is walked to its end."""
    slots, count, pending, last, cuts = FEWEST_SLOTS, 2, 1, 0, 0
    room = min(len(pairs), len(nodes) - state[COUNT])
    for slot in range(slots):
        table[slot] = 0
    level = min(nodes[left >> 1, 0], nodes[right >> 1, 0])
    pairs[1, LEFT], pairs[1, RIGHT], pairs[1, SAME_LEVEL], reach[1], waiting[level] = left, right, 0, 1.0, 1
    while pending:
        pair = waiting[level]
        if not pair:
            level += 1
            continue
        waiting[level] = pairs[pair, SAME_LEVEL]
        pending -= 1
        if last < 0:
            continue
        f, g = pairs[pair, LEFT], pairs[pair, RIGHT]
        rarer, likelier = (f, g) if chances[f] < chances[g] or chances[f ^ 1] > chances[g ^ 1] else (g, f)
        worth = reach[pair] * chances[rarer] * (chances[likelier ^ 1] if negated else 1.0)
        if worth < least_worth:
            pairs[pair, RESULT] = rarer ^ 1 if negated else 0
            cuts += 1
            continue
        if count + 2 > room:
            last = -1  # the loop goes on, to leave `waiting` empty
            continue
        pairs[pair, EARLIER], last = last, pair
        if 2 * count > slots and slots < len(table):
            slots = min(4 * slots, len(table))
            for slot in range(slots):
                table[slot] = 0
            for row in range(2, count):
                slot = _mix(pairs[row, LEFT], pairs[row, RIGHT], 0) & (slots - 1)
                pairs[row, SAME_SLOT], table[slot] = table[slot], row
        for branch in range(2):
            a = nodes[f >> 1, 1 + branch] ^ (f & 1) if nodes[f >> 1, 0] == level else f
            b = nodes[g >> 1, 1 + branch] ^ (g & 1) if nodes[g >> 1, 0] == level else g
            a, b = min(a, b), max(a, b)
            if a == 0 or a == b ^ 1:
                pairs[pair, LOW + branch] = negated
            elif a == b or (a == 1 and right != 1):
                pairs[pair, LOW + branch] = b ^ negated
            else:
                slot = _mix(a, b, 0) & (slots - 1)
                row = table[slot]
                while row and (pairs[row, LEFT] != a or pairs[row, RIGHT] != b):
                    row = pairs[row, SAME_SLOT]
                if not row:
                    row, below = count, min(nodes[a >> 1, 0], nodes[b >> 1, 0])
                    pairs[row, LEFT], pairs[row, RIGHT], reach[row] = a, b, 0.0
                    pairs[row, SAME_SLOT], table[slot] = table[slot], row
                    pairs[row, SAME_LEVEL], waiting[below] = waiting[below], row
                    count += 1
                    pending += 1
                reach[row] += reach[pair] * (p[level] if branch else 1 - p[level])
                pairs[pair, LOW + branch] = -row
    state[STEPS] += count
    state[CUTS] = cuts
    return last


@helper
def _ascend(
    nodes: IntFours, buckets: Ints, chances: Floats, p: Floats, state: Longs,
    pairs: IntRows, reach: Floats, pair: int, rises: int, falls: int, slight_loss: float,
) -> int:  # fmt: skip
    """Make the nodes of the expanded pairs, from the last. Where the literal cannot fall with a variable, what implies
    it on the low branch implies it on the high one too; and the other way round. One branch then serves for both if
    that loses less than `slight_loss`. With 0 it must gain, as it may where the other was cut."""
    while pair:
        level = min(nodes[pairs[pair, LEFT] >> 1, 0], nodes[pairs[pair, RIGHT] >> 1, 0])
        low, high, bit = pairs[pair, LOW], pairs[pair, HIGH], 1 << (level % SIGN_BITS)
        low, high = pairs[-low, RESULT] if low < 0 else low, pairs[-high, RESULT] if high < 0 else high
        rise = chances[high] - chances[low] if chances[low] < 0.5 else chances[low ^ 1] - chances[high ^ 1]
        loss_to_low = slight_loss if falls & bit else reach[pair] * p[level] * rise
        loss_to_high = slight_loss if rises & bit else reach[pair] * (p[level] - 1) * rise
        if low != high and min(loss_to_low, loss_to_high) < slight_loss:
            low = high = low if loss_to_low < loss_to_high else high
            state[CUTS] += 1
        if low != high:
            negated = low & 1
            low, high = low ^ negated, high ^ negated
            slot = _bucket(low, high, level, buckets[: state[SLOTS]])
            node = buckets[slot]
            while node and (nodes[node, 1] != low or nodes[node, 2] != high or nodes[node, 0] != level):
                node = nodes[node, 3]
            if not node:
                node = state[COUNT]
                state[COUNT] += 1
                nodes[node, 0], nodes[node, 1], nodes[node, 2], nodes[node, 3] = level, low, high, buckets[slot]
                buckets[slot] = node
                _weigh(nodes, chances, p, node)
                if node > state[SLOTS] and state[SLOTS] < len(buckets):
                    _spread(nodes, buckets, state, node)
            low = 2 * node + negated
        pairs[pair, RESULT] = low
        pair = pairs[pair, EARLIER]
    return pairs[1, RESULT]


@kernel
def truncate(
    nodes: IntFours, buckets: Ints, chances: Floats, p: Floats, state: Longs,
    pairs: IntRows, reach: Floats, table: Ints, waiting: Ints,
    operations: IntRows, rises: Longs, least_worth: Floats, edges: Ints, held: FloatRows,
    most_steps: int, most_nodes: int,
) -> int:  # fmt: skip
    """Carry on through the literals until there are more than so many steps or nodes. Each gets an edge that implies
    it in `edges`, and that edge's chance in `held`. An operation that finds no room is tried again with less."""
    first = len(edges) - 2 * len(operations)
    while state[LITERAL] < len(edges) and state[STEPS] <= most_steps and state[COUNT] <= most_nodes:
        literal = state[LITERAL]
        a, b, negated = operations[(literal - first) >> 1, 0], operations[(literal - first) >> 1, 1], literal & 1
        f, g = edges[a ^ negated] ^ negated, edges[b ^ negated] ^ negated
        if negated and not state[CUTS] and f == edges[a] and g == edges[b]:
            edge = edges[literal ^ 1] ^ 1
        elif min(f, g) <= 1 or f >> 1 == g >> 1:
            edge, state[CUTS] = (0 if min(f, g) == 0 or f == g ^ 1 else max(f, g)) ^ negated, 0
        else:
            last = _descend(nodes, chances, p, state, pairs, reach, table, waiting, f, g, negated, least_worth[literal])
            if last < 0:
                least_worth[literal] = max(4 * least_worth[literal], 1e-30)
                state[CUTS] = 1
                continue
            up, down = rises[literal], rises[literal ^ 1]
            edge = _ascend(nodes, buckets, chances, p, state, pairs, reach, last, up, down, 0.0)
        edges[literal], held[literal, 0], held[literal, 1] = edge, chances[edge], chances[edge ^ 1]
        state[LITERAL] += 1
    return 0


@kernel
def narrow(
    nodes: IntFours, buckets: Ints, chances: Floats, p: Floats, state: Longs,
    pairs: IntRows, reach: Floats, table: Ints, waiting: Ints,
    edge: int, rises: int, falls: int, least_worth: float,
) -> int:  # fmt: skip
    """An edge that implies the same literal with no more nodes, or −1 if there is no room. `edge` is no constant."""
    last = _descend(nodes, chances, p, state, pairs, reach, table, waiting, edge, 1, 0, least_worth)
    return -1 if last < 0 else _ascend(nodes, buckets, chances, p, state, pairs, reach, last, rises, falls, least_worth)


@kernel
def find_rises(operations: IntRows, rises: Longs) -> int:
    """For each literal, the bits of the variables that it may rise with. `rises` comes in as zeros."""
    first = len(rises) - 2 * len(operations)
    for level in range(first // 2 - 1):
        rises[2 * level + 2] = 1 << (level % SIGN_BITS)
    for index in range(len(operations)):
        for negated in range(2):
            a, b = operations[index, 0] ^ negated, operations[index, 1] ^ negated
            rises[first + 2 * index + negated] = rises[a] | rises[b]
    return 0


@kernel
def find_stakes(operations: IntRows, held: FloatRows, stakes: Floats) -> int:
    """Estimate, for each literal, how much of what its diagram loses the output's will lose too. `stakes` comes in as
    zeros but for the output's two literals. An error in a reaches a ∧ b where b holds. That is taken to be as likely as
    b is given a, since gates that share events fail together."""
    first = len(stakes) - 2 * len(operations)
    for index in range(len(operations) - 1, -1, -1):
        both = first + 2 * index
        for side in range(2):
            a, b = operations[index, side], operations[index, 1 - side]
            by_lower = held[both, 0] / held[a, 0] if held[a, 0] > 0 else 0.0
            by_upper = held[both ^ 1, 1] / held[a ^ 1, 1] if held[a ^ 1, 1] > 0 else 0.0
            passed_on = min(max(by_lower, by_upper, held[b ^ 1, 1]), 1.0)
            for negated in range(2):
                stakes[a ^ negated] = max(stakes[a ^ negated], passed_on * stakes[both ^ negated])
    return 0

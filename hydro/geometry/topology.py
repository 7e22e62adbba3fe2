"""How a mesh's faces join: edges, open rims, connected pieces."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hydro.arrays import Ints


@dataclass(frozen=True)
class Edges:
    """A mesh's edges. Side 3·f + k runs from corner k of face f to the next corner."""

    sides: Ints  # side × (from, to)
    order: Ints  # the sides, grouped by edge
    starts: Ints  # where each edge's group starts in `order`
    counts: Ints  # faces on each edge
    surplus: Ints  # sides that run up the vertex numbers, less those that run down

    @classmethod
    def of(cls, faces: Ints) -> "Edges":
        return cls.of_sides(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))

    @classmethod
    def of_sides(cls, sides: Ints) -> "Edges":
        tail, head = sides.T
        keys = np.minimum(tail, head) * (int(sides.max(initial=0)) + 1) + np.maximum(tail, head)
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        surplus = np.add.reduceat(np.where(tail < head, 1, -1)[order], starts) if len(sides) else starts
        return cls(sides, order, starts, np.diff(starts, append=len(order)), surplus)

    @property
    def watertight(self) -> bool:
        """Every edge joins exactly two faces, which agree on the outside."""
        return bool((self.counts == 2).all() and not self.surplus.any())

    def joints(self) -> tuple[Ints, Ints]:
        """The two sides of each edge that has exactly two."""
        starts = self.starts[self.counts == 2]
        return self.order[starts], self.order[starts + 1]

    def free_sides(self) -> Ints:
        """The sides that meet no other face."""
        return self.order[self.starts[self.counts == 1]]

    def free_edges(self) -> Ints:
        return self.sides[self.free_sides()]

    def rim(self) -> Ints:
        """The directed edges that no opposite side cancels. They always form closed loops."""
        uneven = self.surplus != 0
        ends = np.sort(self.sides[self.order[self.starts[uneven]]], axis=1)
        surplus = self.surplus[uneven]
        return np.repeat(np.where(surplus[:, None] > 0, ends, ends[:, ::-1]), abs(surplus), axis=0)

    def patches(self) -> Ints:
        """A label for each face, shared by those that join across two-faced edges."""
        first, second = self.joints()
        return components(len(self.sides) // 3, first // 3, second // 3)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """Labels 0, 1, … for `count` items, equal where pairs link them."""
    # Hooking and pointer jumping. Importing scipy's graph module costs more than a whole KN table.
    root = np.arange(count)
    while len(first):
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(above := root[root], root):
            root = above
        first, second = root[first], root[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return (np.cumsum(root == np.arange(count)) - 1)[root]


def groups(labels: Ints) -> list[Ints]:
    """The members of each label."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def loops(rim: Ints) -> list[Ints]:
    """Splits directed edges, as many into each vertex as out of it, into loops that repeat no vertex."""
    onward: defaultdict[int, list[int]] = defaultdict(list)
    for tail, head in rim.tolist():
        onward[tail].append(head)
    found = []
    for start in list(onward):
        path, place = [start], {start: 0}
        while onward[path[-1]]:
            head = onward[path[-1]].pop()
            if head in place:
                found.append(np.array(path[place[head] :]))
                while path[-1] != head:
                    del place[path.pop()]
            else:
                place[head] = len(path)
                path.append(head)
    return found

"""Walks over named graphs, without recursion on their depth."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def post_order(
    roots: Iterable[Node], children: Callable[[Node], Iterable[Node]], cycles: list[list[Node]] | None = None
) -> list[Node]:
    """Everything below the roots, children first. Each loop found is added to `cycles`."""
    order: list[Node] = []
    on_path: dict[Node, bool] = {}
    for root in roots:
        if root in on_path:
            continue
        on_path[root] = True
        path, pending = [root], [iter(children(root))]
        while path:
            for child in pending[-1]:
                if child not in on_path:
                    on_path[child] = True
                    path.append(child)
                    pending.append(iter(children(child)))
                    break
                if on_path[child] and cycles is not None:
                    cycles.append([*path[path.index(child) :], child])
            else:
                pending.pop()
                on_path[path[-1]] = False
                order.append(path.pop())
    return order

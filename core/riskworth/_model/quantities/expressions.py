"""Expressions of parameters: parsed into a tree, written back as text, and evaluated without `eval`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .distributions import Distribution, QuantityError
from .functions import DEVIATES, FUNCTIONS
from .laws import Number

MAX_DEPTH = 100
CONSTANTS = {"pi": math.pi, "true": 1.0, "false": 0.0}
MISSION_TIME = "mission_time"


class Call(NamedTuple):
    function: str
    arguments: tuple[Tree, ...]


Tree = float | str | Call
"""A number, a parameter's name, or a call."""

_WORD = r"[^\W\d][\w.\u0300-\u036f\u3099\u309a]*"  # with the accents of decomposed letters
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?)|(?P<word>{_WORD})
    |(?P<quoted>"(?:[^"]|"")*")|(?P<sign>\*\*|<=|>=|==|!=|<>|[-+*/^(),;<>=]))""",
    re.VERBOSE,
)
_INFIX = {
    **{s: (1, f) for s, f in {"<": "lt", ">": "gt", "<=": "leq", ">=": "geq", "==": "eq", "!=": "df"}.items()},
    "=": (1, "eq"), "<>": (1, "df"), "+": (2, "add"), "-": (2, "sub"), "*": (3, "mul"), "/": (3, "div"),
    "^": (5, "pow"), "**": (5, "pow"),
}  # fmt: skip
_SIGN = {"add": (2, " + "), "sub": (2, " - "), "mul": (3, "*"), "div": (3, "/")}


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.position = text, list(_tokens(text)), 0

    def fail(self, why: str) -> QuantityError:
        return QuantityError("", f"'{self.text[:80]}' is not a number or an expression: {why}")

    def peek(self) -> str:
        return self.tokens[self.position].group().strip() if self.position < len(self.tokens) else ""

    def take(self, *signs: str) -> bool:
        is_next = self.peek() in signs
        self.position += is_next
        return is_next

    def close(self) -> None:
        if not self.take(")"):
            raise self.fail("add the missing ')'")

    def expression(self, floor: int, depth: int) -> Tree:
        left, chain = self.operand(depth), ""
        while self.peek() in _INFIX and _INFIX[self.peek()][0] > floor:
            binding, function = _INFIX[self.peek()]
            self.position += 1
            right = self.expression(binding - (function == "pow"), depth + 1)
            if function == chain and function in _SIGN and isinstance(left, Call):
                left = Call(function, (*left.arguments, right))
            else:
                left, chain, depth = Call(function, (left, right)), function, depth + 1
        return left

    def operand(self, depth: int) -> Tree:
        if depth > MAX_DEPTH:
            raise self.fail(f"it nests more than {MAX_DEPTH} deep; move parts of it into parameters")
        if self.take("-"):
            inner = self.expression(4, depth + 1)
            return -inner if isinstance(inner, float) else Call("neg", (inner,))
        if self.take("+"):
            return self.expression(4, depth + 1)
        if self.take("("):
            inner = self.expression(0, depth + 1)
            self.close()
            return inner
        word = self.peek()
        kind = self.tokens[self.position].lastgroup if word else "sign"
        if kind == "sign":
            raise self.fail(f"a value is missing before '{word}'" if word else "a value is missing at its end")
        self.position += 1
        if kind == "number":
            return float(word[:-1]) / 100 if word.endswith("%") else float(word)
        if kind == "quoted":
            return word[1:-1].replace('""', '"')
        return self.call(word.lower(), depth) if self.take("(") else word

    def call(self, function: str, depth: int) -> Call:
        function = {"ln": "log", "if": "ite"}.get(function, function)
        known = FUNCTIONS.get(function) or DEVIATES.get(function)
        if known is None:
            raise self.fail(f"there is no function '{function}'")
        arguments: list[Tree] = []
        while self.peek() != ")" and (not arguments or self.take(",", ";")):
            arguments.append(self.expression(0, depth + 1))
        self.close()
        if len(arguments) not in known[1]:
            raise self.fail(f"{function} does not take {len(arguments)} arguments")
        return Call(function, tuple(arguments))


def _tokens(text: str) -> Iterator[re.Match[str]]:
    position, end = 0, len(text.rstrip())
    while position < end:
        token = _TOKEN.match(text, position)
        if token is None:
            raise QuantityError(
                "",
                f"'{text[:80]}' is not a number or an expression: "
                f"remove '{text[position:].strip()[0]}' or quote the name",
            )
        yield token
        position = token.end()


@lru_cache(maxsize=20_000)
def parse(text: str) -> Tree:
    parser = _Parser(text)
    signs = {token["sign"] for token in parser.tokens}
    split = any(
        a["number"] and comma.group() == "," and re.match("0[0-9]", b.group())
        for a, comma, b in zip(parser.tokens, parser.tokens[1:], parser.tokens[2:], strict=False)
    )
    if split or {",", ";"} <= signs:
        raise parser.fail("a comma seems to stand inside a number; write 0.5 or 1000, and part all arguments alike")
    tree = parser.expression(0, 0)
    if parser.peek():
        raise parser.fail(f"'{parser.peek()}' is out of place; put a name that has spaces in double quotes")
    return tree


def quoted(name: str) -> str:
    return name if re.fullmatch(_WORD, name) else '"' + name.replace('"', '""') + '"'


def write(tree: Tree, binding: int = 0) -> str:
    """Text that parses back to the same values."""
    if isinstance(tree, str):
        return quoted(tree)
    if not isinstance(tree, Call):
        text = repr(tree).removesuffix(".0")
        return f"({text})" if tree < 0 and binding else text
    if tree.function in _SIGN and len(tree.arguments) > 1:
        precedence, sign = _SIGN[tree.function]
        text = sign.join(write(argument, precedence + (index > 0)) for index, argument in enumerate(tree.arguments))
        return f"({text})" if precedence < binding else text
    return f"{tree.function}({', '.join(write(argument) for argument in tree.arguments)})"


def parts(tree: Tree) -> Iterator[Tree]:
    yield tree
    if isinstance(tree, Call):
        for argument in tree.arguments:
            yield from parts(argument)


def with_names(text: str, rename: Callable[[str], str]) -> str:
    """The text with its parameters renamed, and all else as it was typed. Text that does not parse is kept."""
    try:
        tokens = list(_tokens(text))
    except QuantityError:
        return text
    pieces = []
    for index, token in enumerate(tokens):
        piece, word = token.group(), token.group().strip()
        called = index + 1 < len(tokens) and tokens[index + 1].group().strip() == "("
        if token.lastgroup in ("word", "quoted") and not called:
            name = word if token.lastgroup == "word" else word[1:-1].replace('""', '"')
            if (new := rename(name)) != name:
                piece = piece.replace(word, quoted(new))
        pieces.append(piece)
    return "".join(pieces)


def evaluate(tree: Tree, look_up: Callable[[str], Number], draw: Callable[[Distribution], Number]) -> Number:
    """The tree's value. `draw` is called once for each deviate, always in the same order."""
    if isinstance(tree, str):
        return look_up(tree)
    if not isinstance(tree, Call):
        return np.float64(tree)
    match tree:
        case Call("sub", (1.0, Call("exp", (exponent,)))):  # keeps the digits of 1 − e^(−λt)
            return -np.expm1(evaluate(exponent, look_up, draw))
    values = [evaluate(argument, look_up, draw) for argument in tree.arguments]
    if tree.function in DEVIATES:
        return draw(DEVIATES[tree.function][0](*values))
    return FUNCTIONS[tree.function][0](*values)

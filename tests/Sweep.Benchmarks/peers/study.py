"""Reads a study into a graph of operations, for the scripts that print C++.

The study has an inline model with its `initial`, a `transient` and two linear axes. Arrays and sums are written out.
Nothing here comes from Sweep, so a peer is also an independent check of its results.
"""
import ast
import functools
import itertools
import math
import operator
import re
from dataclasses import dataclass
from typing import Any, Callable

import yaml

ON_NUMBERS: dict[str, Callable[..., float]] = {
    "Add": operator.add, "Sub": operator.sub, "Mult": operator.mul, "Div": operator.truediv, "Pow": operator.pow,
    "mod": operator.mod, "min": min, "max": max, "abs": abs,
    **{name: getattr(math, name) for name in ["exp", "log", "sqrt", "cbrt", "sin", "cos", "tanh", "cosh"]},
}
RANGE = re.compile(r"(\w+) = ([^,]+?)\.\.([^,]+)")


@dataclass(frozen=True, eq=False)
class Node:
    """An operation, or a leaf: "number", "axis", "variable" or "time". An axis's or a variable's value is its index."""

    operator: str
    operands: tuple["Node", ...] = ()
    value: float = 0


@functools.cache
def leaf(kind: str, value: float = 0) -> Node:
    return Node(kind, value=value)


def number(value: float) -> Node:
    return leaf("number", float(value))


@functools.cache
def apply(name: str, *operands: Node) -> Node:
    """Equal expressions are one node, and an operation on numbers is a number."""
    if name not in ON_NUMBERS:
        raise SystemExit(f"no peer has {name}")
    if all(operand.operator == "number" for operand in operands):
        return number(ON_NUMBERS[name](*(operand.value for operand in operands)))
    return Node(name, operands)


@dataclass(frozen=True)
class Axis:
    first: float
    last: float
    count: int

    def at(self, index: str) -> str:
        return f"{self.first!r} + {(self.last - self.first) / max(self.count - 1, 1)!r} * ({index})"


class Study:
    def __init__(self, path: str) -> None:
        with open(path) as file:
            study = yaml.safe_load(file)
        model = study["model"]
        self.kind: str = model["kind"]
        self.longrun: dict[str, Any] = study["longrun"]
        self.rows, self.columns = (Axis(float(axis["from"]), float(axis["to"]), axis["count"]) for axis in study["grid"].values())
        self.names = {"t": leaf("time"), "pi": number(math.pi)} | {name: leaf("axis", i) for i, name in enumerate(study["grid"])}
        for name, text, indices in self.entries(model["parameters"]):
            self.names.setdefault(name, self.parse(text, indices))
        equations = self.entries(model["equations"])
        self.variables = [leaf("variable", i) for i in range(len(equations))]
        self.names |= {name: variable for (name, _, _), variable in zip(equations, self.variables)}
        for name, text, indices in self.entries(model.get("define", {})):
            self.names[name] = self.parse(text, indices)
        self.equations = [self.parse(text, indices) for _, text, indices in equations]
        starts = {name: self.parse(text, indices) for name, text, indices in self.entries(model["initial"])}
        self.initial = [starts[name].value for name, _, _ in equations]
        if any(start.operator != "number" for start in starts.values()):
            raise SystemExit("a start may not depend on an axis")

    def entries(self, section: dict[str, Any]) -> list[tuple[str, object, dict[str, Node]]]:
        """Each element's name and expression, and the values of the indices in its key."""
        found: list[tuple[str, object, dict[str, Node]]] = []
        for key, text in section.items():
            name, _, subscript = key.rstrip("]").partition("[")
            if isinstance(text, list):
                found += self.entries({f"{name}[{subscript}{',' * bool(subscript)}{i}]": item for i, item in enumerate(text, 1)})
                continue
            ranges = [self.range(part.strip()) for part in subscript.split(",") if part]
            for place in itertools.product(*(values for _, values in ranges)):
                indices = {index: number(value) for (index, _), value in zip(ranges, place)}
                found.append((name + "_".join(map(str, place)), text, indices))
        return found

    def range(self, text: str) -> tuple[str, list[int]]:
        index, first, last = bounds.groups() if (bounds := RANGE.fullmatch(text)) else ("", text, text)
        return index, list(range(int(self.parse(first, {}).value), int(self.parse(last, {}).value) + 1))

    def parse(self, text: object, indices: dict[str, Node]) -> Node:
        python = RANGE.sub(r"\1, \2, \3", str(text)).replace("^", "**")
        return self.node(ast.parse(python, mode="eval").body, indices)

    def node(self, tree: ast.expr, indices: dict[str, Node]) -> Node:
        def of(part: ast.expr) -> Node:
            return self.node(part, indices)

        match tree:
            case ast.Constant(int() | float() as value):
                return number(value)
            case ast.Name(name):
                return indices.get(name) or self.names[name]
            case ast.Subscript(ast.Name(name), subscript):
                place = subscript.elts if isinstance(subscript, ast.Tuple) else [subscript]
                return self.names[name + "_".join(str(int(of(part).value)) for part in place)]
            case ast.UnaryOp(ast.USub(), operand):
                return apply("Mult", number(-1), of(operand))
            case ast.BinOp(left, operation, right):
                return apply(type(operation).__name__, of(left), of(right))
            case ast.Call(ast.Name("sum"), [ast.Name(index), first, last, term]):
                values = range(int(of(first).value), int(of(last).value) + 1)
                terms = [self.node(term, indices | {index: number(value)}) for value in values]
                return functools.reduce(lambda total, addend: apply("Add", total, addend), terms)
            case ast.Call(ast.Name(function), operands):
                return apply(function, *map(of, operands))
        raise SystemExit(f"cannot read {ast.unparse(tree)}")

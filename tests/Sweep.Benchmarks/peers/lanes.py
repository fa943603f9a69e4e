"""Prints a study's map, or its ode under rk4, as the C++ that a competent scientist would write: a loop over lanes.

    python3 lanes.py STUDY.yaml LANES | g++ -O3 -march=native -ffast-math -fopenmp -x c++ - -o peer
    ./peer [ROWS]    prints the mean of the first variable's final value, over the grid or its first ROWS rows

Each term is computed once, in the outermost loop that it can be: fixed parameters are literals, and a term of time alone is a
scalar. Whole powers are products, and a division by parameters is a product with their reciprocal. Other functions are glibc's
vector ones. The second axis has a multiple of LANES points.
"""
import functools
import sys

from study import Node, Study, apply, leaf, number

PROGRAM = """
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <xmmintrin.h>
constexpr int L = %(lanes)d;
static double block(const double p, const long j) {
    alignas(64) double q[L], x[%(variables)d][L], held[%(held)d][L];
%(row)s
#pragma omp simd
    for (int l = 0; l < L; l++) {
        q[l] = %(q)s;
%(column)s
    }
    for (int step = 0; step < %(steps)d; step++) {
        const double t = step * %(dt)r;
%(time)s
#pragma omp simd
        for (int l = 0; l < L; l++) {
%(state)s
        }
    }
    double total = 0;
    for (int l = 0; l < L; l++) total += x[0][l];
    return total;
}
int main(int count, char** arguments) {
    const long rows = count > 1 ? atol(arguments[1]) : %(rows)d;
    double total = 0;
#pragma omp parallel for schedule(dynamic) collapse(2) reduction(+ : total)
    for (long i = 0; i < rows; i++)
        for (long j = 0; j < %(columns)d; j += L) {
            _mm_setcsr(_mm_getcsr() | 0x8040);
            total += block(%(p)s, j);
        }
    printf("%%.15g\\n", total / (rows * %(columns)d));
}
"""
INFIX = {"Add": "+", "Sub": "-", "Mult": "*", "Div": "/"}
RENAMED = {"Pow": "pow", "min": "fmin", "max": "fmax", "abs": "fabs"}


@functools.cache
def varies(node: Node) -> frozenset[str]:
    """Whether a term differs between "lanes", and between "steps"."""
    match node.operator:
        case "axis":
            return frozenset(["lanes"] if node.value else [])
        case "time":
            return frozenset(["steps"])
        case "variable":
            return frozenset(["lanes", "steps"])
    return frozenset(way for operand in node.operands for way in varies(operand))


def power(base: Node, exponent: int) -> Node:
    if exponent < 0:
        return apply("Div", number(1), power(base, -exponent))
    if exponent % 2:
        return base if exponent == 1 else apply("Mult", power(base, exponent - 1), base)
    return apply("Mult", half := power(base, exponent // 2), half) if exponent else number(1)


def evaluate(study: Study, time: Node, state: list[Node]) -> list[Node]:
    """The equations at another time and state."""
    given = dict(zip(study.variables, state)) | {leaf("time"): time}

    @functools.cache
    def at(node: Node) -> Node:
        match node.operator, [at(operand) for operand in node.operands]:
            case _, []:
                return given.get(node, node)
            case "Pow", [base, exponent] if exponent.operator == "number" and exponent.value.is_integer():
                return power(base, int(exponent.value))
            # The compiler would find this root for itself, but would then call the scalar cbrt.
            case "Pow", [base, exponent] if exponent.operator == "number" and (3 * exponent.value).is_integer():
                return power(apply("cbrt", base), int(3 * exponent.value))
            case "Div", [a, b] if "steps" in varies(a) and varies(b) < varies(a):
                return apply("Mult", a, apply("Div", number(1), b))
            case name, operands:
                return apply(name, *operands)
        raise ValueError(node)

    return [at(equation) for equation in study.equations]


def plus(xs: list[Node], factor: float, ys: list[Node]) -> list[Node]:
    return [apply("Add", x, apply("Mult", number(factor), y)) for x, y in zip(xs, ys)]


def runge_kutta(study: Study, h: float) -> list[list[Node]]:
    """What each stage computes, in order. The last is the next state."""
    t, x = leaf("time"), study.variables
    middle, end = apply("Add", t, number(h / 2)), apply("Add", t, number(h))
    k1 = evaluate(study, t, x)
    k2 = evaluate(study, middle, plus(x, h / 2, k1))
    k3 = evaluate(study, middle, plus(x, h / 2, k2))
    k4 = evaluate(study, end, plus(x, h, k3))
    return [k1, k2, k3, k4, plus(x, h / 6, plus(plus(plus(k1, 2, k2), 2, k3), 1, k4))]


class Printer:
    """Puts each operation in the loop where it belongs."""

    def __init__(self) -> None:
        self.lines: dict[str, list[str]] = {"row": [], "column": [], "time": [], "state": []}
        self.names: dict[Node, str] = {}
        self.held = 0

    def name(self, node: Node) -> str:
        match node.operator:
            case "number":
                return f"({node.value!r})"
            case "axis":
                return "q[l]" if node.value else "p"
            case "time":
                return "t"
        if node not in self.names:
            text = self.expression(node)
            if varies(node) == {"lanes"}:
                self.names[node] = f"held[{self.held}][l]"
                self.held += 1
                self.lines["column"].append(f"{self.names[node]} = {text};")
            else:
                self.names[node] = f"c{len(self.names)}"
                loop = ["row", "time", "state"][len(varies(node))]
                self.lines[loop].append(f"const double {self.names[node]} = {text};")
        return self.names[node]

    def expression(self, node: Node) -> str:
        if node.operator == "variable":
            return f"x[{node.value}][l]"
        operands = [self.name(operand) for operand in node.operands]
        if node.operator in INFIX:
            return f" {INFIX[node.operator]} ".join(operands)
        # The compiler would join a sin and a cos of one angle into sincos, which it does not vectorise.
        if node.operator == "cos" and "lanes" in varies(node):
            return f"sin({operands[0]} + M_PI / 2)"
        return f"{RENAMED.get(node.operator, node.operator)}({', '.join(operands)})"


def source(study: Study, lanes: int) -> str:
    if study.columns.count % lanes:
        raise SystemExit(f"the second axis needs a multiple of {lanes} points")
    dt = 1.0 if study.kind == "map" else float(study.longrun["dt"])
    stages = [evaluate(study, leaf("time"), study.variables)] if study.kind == "map" else runge_kutta(study, dt)
    printer = Printer()
    *_, following = [[printer.name(node) for node in stage] for stage in stages]
    printer.lines["state"] += [f"x[{i}][l] = {name};" for i, name in enumerate(following)]
    printer.lines["column"] += [f"x[{i}][l] = {start!r};" for i, start in enumerate(study.initial)]
    return PROGRAM % dict(
        {loop: "\n".join(lines) for loop, lines in printer.lines.items()},
        lanes=lanes, variables=len(following), held=max(printer.held, 1), dt=dt, steps=round(study.longrun["transient"] / dt),
        rows=study.rows.count, columns=study.columns.count, p=study.rows.at("i"), q=study.columns.at("double(j) + l"))


if __name__ == "__main__":
    print(source(Study(sys.argv[1]), int(sys.argv[2])))

# Two Ricker competitors: a map that rests, cycles or is chaotic, and whose equilibria are searched for.
model:
  name: ricker-competition
  kind: map
  parameters: {r: 2, a: 0.4, b: 0.5}
  equations:
    x: x*exp(r*(1 - x - a*y))
    y: y*exp(r*(1 - y - b*x))
  initial: {x: 0.3, y: 0.6}
  domain: nonnegative
grid:
  r: {from: 1.5, to: 3, count: 600}
  b: {from: 0.05, to: 0.9, count: 512}
stability: true
longrun: true

# FitzHugh's (1961) nerve: an ode that rests or fires, whose equilibria are searched for.
model:
  name: fitzhugh-nagumo
  kind: ode
  parameters: {current: 0.5, rate: 0.08, a: 0.7, b: 0.8}
  equations:
    w: rate*(v + a - b*w)
    v: v - v^3/3 - w + current
  initial: {w: 0, v: -1}
grid:
  current: {from: 0, to: 1.6, count: 192}
  rate: {from: 0.04, to: 0.2, count: 256}
stability: true
longrun: true

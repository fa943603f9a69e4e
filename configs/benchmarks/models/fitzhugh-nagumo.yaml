# FitzHugh's (1961) nerve: two variables and one cube, so that a step is little but waiting.
model:
  name: fitzhugh-nagumo
  kind: ode
  parameters: {current: 0.5, rate: 0.08, a: 0.7, b: 0.8}
  equations:
    w: rate*(v + a - b*w)
    v: v - v^3/3 - w + current
  initial: {w: 0, v: -1}
grid:
  current: {from: 0.4, to: 1.3, count: 1116}
  rate: {from: 0.04, to: 0.2, count: 512}
longrun: {solver: rk4, dt: 0.05, transient: 250, observe: 0, measure: [final], early_exit: false}

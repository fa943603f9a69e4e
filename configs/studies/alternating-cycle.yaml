about: >-
  In Model B even and odd year classes never meet. Where competition between the species is the stronger, each class can be
  won by another species, which makes a stable 2-cycle that the analysis of equilibria does not show.
model: semelparous-competition
set: {a: 0.01, fy2: 30}
grid:
  b: {from: 0.001, to: 0.06, step: 0.001}
  fx2: {from: 10, to: 200, step: 2}
initial:   # each start is drawn from these ranges
  x1: {from: 0.01, to: 1000, scale: log}
  x2: {from: 0.001, to: 100, scale: log}
  y1: {from: 0.01, to: 1000, scale: log}
  y2: {from: 0.001, to: 100, scale: log}
stability: true
longrun: {starts: 64}
claims:
  at-most-three-attractors:
    about: Ex, Ey and the cycle. The starts can miss one whose basin is small.
    when: stable(Ex) and stable(Ey)
    then: n_attractors <= 3
  otherwise-one-attractor:
    when: n_stable == 1
    then: n_attractors == 1

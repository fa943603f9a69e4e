name: semelparous-competition
kind: map
about: Two harvested species that breed once, with competition within and between species among the young.
source: >-
  Model B of Hasibuan, Supriatna and Carnia (2022), "Local stability analysis of two density-dependent semelparous species
  in two age classes", Frontiers in Applied Mathematics and Statistics 8:953223, doi:10.3389/fams.2022.953223
parameters:
  fx2: {default: 20000, min: 0, about: offspring of an adult x}
  fy2: {default: 10000, min: 0, about: offspring of an adult y}
  sx1: {default: 0.3, min: 0, max: 1, about: survival of young x without crowding}
  sy1: {default: 0.3, min: 0, max: 1, about: survival of young y without crowding}
  hx2: {default: 0.5, min: 0, max: 1, about: share of new adult x that is harvested}
  hy2: {default: 0.25, min: 0, max: 1, about: share of new adult y that is harvested}
  a: {default: 0.05, min: 0, about: competition within a species}
  b: {default: 0.01, min: 0, about: competition between the species}
define:
  Dx: 1 + a*x1 + b*y1
  Dy: 1 + b*x1 + a*y1
  Rx: fx2*sx1*(1 - hx2)   # net reproductive numbers
  Ry: fy2*sy1*(1 - hy2)
  x_alone: (Rx - 1)/a   # the young at each equilibrium
  y_alone: (Ry - 1)/a
  x_both: (a*(Rx - 1) - b*(Ry - 1)) / ((a - b)*(a + b))
  y_both: (a*(Ry - 1) - b*(Rx - 1)) / ((a - b)*(a + b))
equations:
  x1: fx2*x2
  x2: sx1*(1 - hx2)*x1/Dx
  y1: fy2*y2
  y2: sy1*(1 - hy2)*y1/Dy
initial: {x1: 1, x2: 1, y1: 0.8, y2: 0.8}
domain: nonnegative
equilibria:
  E0: {}
  Ex: {x1: x_alone, x2: sx1*(1 - hx2)*x_alone/Rx}
  Ey: {y1: y_alone, y2: y_alone/fy2}
  Exy: {x1: x_both, x2: sx1*(1 - hx2)*x_both/Rx, y1: y_both, y2: y_both/fy2}

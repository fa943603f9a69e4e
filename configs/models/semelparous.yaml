name: semelparous
kind: map
about: Two harvested species that breed once, in two age classes, whose young all crowd each other equally.
source: >-
  Model A of Hasibuan, Supriatna and Carnia (2022), "Local stability analysis of two density-dependent semelparous species
  in two age classes", Frontiers in Applied Mathematics and Statistics 8:953223, doi:10.3389/fams.2022.953223
parameters:
  fx2: {default: 20000, min: 0, about: offspring of an adult x}
  fy2: {default: 500, min: 0, about: offspring of an adult y}
  sx1: {default: 0.3, min: 0, max: 1, about: survival of young x without crowding}
  sy1: {default: 0.3, min: 0, max: 1, about: survival of young y without crowding}
  hx2: {default: 0.5, min: 0, max: 1, about: share of new adult x that is harvested}
  hy2: {default: 0.25, min: 0, max: 1, about: share of new adult y that is harvested}
define:
  Dx: 1 + x1 + y1
  Dy: Dx
  Rx: fx2*sx1*(1 - hx2)   # net reproductive numbers
  Ry: fy2*sy1*(1 - hy2)
  x_alone: Rx - 1   # the young at each equilibrium
  y_alone: Ry - 1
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

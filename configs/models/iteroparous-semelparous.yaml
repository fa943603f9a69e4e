name: iteroparous-semelparous
kind: map
about: A species that breeds at both ages and one that breeds once, whose young all crowd each other equally.
source: Model 1 of Hasibuan, Supriatna and Carnia, "Mathematical Model of Iteroparous and Semelparous Species Interaction"
parameters:
  fx1: {default: 1, min: 0, about: offspring of a young x}
  fx2: {default: 5, min: 0, about: offspring of an adult x}
  fy2: {default: 3, min: 0, about: offspring of an adult y}
  sx1: {default: 0.6, min: 0, max: 1, about: survival of young x without crowding}
  sy1: {default: 0.4, min: 0, max: 1, about: survival of young y without crowding}
  hx2: {default: 0.5, min: 0, max: 1, about: share of new adult x that is harvested}
  hy2: {default: 0.3, min: 0, max: 1, about: share of new adult y that is harvested}
define:
  Dx: 1 + x1 + y1
  Dy: Dx
  Rx: fx1 + fx2*sx1*(1 - hx2)   # net reproductive numbers
  Ry: fy2*sy1*(1 - hy2)
  x_alone: Rx - 1   # the young at each equilibrium
  y_alone: Ry - 1
equations:
  x1: fx1*x1/Dx + fx2*x2
  x2: sx1*(1 - hx2)*x1/Dx
  y1: fy2*y2
  y2: sy1*(1 - hy2)*y1/Dy
initial: {x1: 1, x2: 1, y1: 0.8, y2: 0.8}
domain: nonnegative
equilibria:
  E0: {}
  Ex: {x1: x_alone, x2: sx1*(1 - hx2)*x_alone/Rx}
  Ey: {y1: y_alone, y2: y_alone/fy2}

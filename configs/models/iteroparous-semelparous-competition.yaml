name: iteroparous-semelparous-competition
kind: map
about: A species that breeds at both ages and one that breeds once, with competition within and between species.
source: Model 2 of Hasibuan, Supriatna and Carnia, "Mathematical Model of Iteroparous and Semelparous Species Interaction"
parameters:
  fx1: {default: 20, min: 0, about: offspring of a young x}
  fx2: {default: 20, min: 0, about: offspring of an adult x}
  fy2: {default: 60, min: 0, about: offspring of an adult y}
  sx1: {default: 0.6, min: 0, max: 1, about: survival of young x without crowding}
  sy1: {default: 0.4, min: 0, max: 1, about: survival of young y without crowding}
  hx2: {default: 0.5, min: 0, max: 1, about: share of new adult x that is harvested}
  hy2: {default: 0.3, min: 0, max: 1, about: share of new adult y that is harvested}
  a: {default: 0.2, min: 0, about: competition within a species}
  b: {default: 0.1, min: 0, about: competition between the species}
define:
  Dx: 1 + a*x1 + b*y1
  Dy: 1 + b*x1 + a*y1
  Rx: fx1 + fx2*sx1*(1 - hx2)   # net reproductive numbers
  Ry: fy2*sy1*(1 - hy2)
  x_alone: (Rx - 1)/a   # the young at each equilibrium
  y_alone: (Ry - 1)/a
  x_both: (a*(Rx - 1) - b*(Ry - 1)) / ((a - b)*(a + b))
  y_both: (a*(Ry - 1) - b*(Rx - 1)) / ((a - b)*(a + b))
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
  Exy: {x1: x_both, x2: sx1*(1 - hx2)*x_both/Rx, y1: y_both, y2: y_both/fy2}

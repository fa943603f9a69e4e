# Kaneko's (1984) ring of coupled logistic maps, short of chaos.
model:
  name: map-lattice
  kind: map
  parameters: {n: 24, r: 3.2, coupling: 0.2}
  define:
    grown[i = 1..n]: r*x[i]*(1 - x[i])
  equations:
    x[i = 1..n]: (1 - coupling)*grown[i] + coupling/2*(grown[mod(i, n) + 1] + grown[mod(i - 2, n) + 1])
  initial:
    x[i = 1..n]: 0.5 + 0.1*sin(i)
  domain: nonnegative
grid:
  r: {from: 2.5, to: 3.4, count: 528}
  coupling: {from: 0.05, to: 0.5, count: 512}
longrun: {transient: 5000, observe: 0, measure: [final], early_exit: false}

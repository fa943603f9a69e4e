# Hahnfeldt, Panigrahy, Folkman and Hlatky's (1999) tumour and its vessels: a logarithm and a power of 2/3.
model:
  name: tumour
  kind: ode
  parameters: {growth: 0.192, b: 5.85, d: 0.00873, dose: 0.5}
  equations:
    V: -growth*V*log(V/K)
    K: b*V - d*K*V^(2/3) - dose*K
  initial: {V: 200, K: 625}
  domain: nonnegative
grid:
  growth: {from: 0.1, to: 0.3, count: 468}
  dose: {from: 0, to: 4, count: 512}
longrun: {solver: rk4, dt: 0.05, transient: 50, observe: 0, measure: [final], early_exit: false}

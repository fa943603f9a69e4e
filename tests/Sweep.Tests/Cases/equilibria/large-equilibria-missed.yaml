model:
  kind: ode
  define:
    gain: 8.4e-13*(n - 1.4e24)
  equations:
    e: (gain - 1/1.927e-12)*e/2
    n: 1.098e33 - n/2.04e-9 - gain*e^2
  initial: {e: 1.3e10, n: 1.9e24}
stability: {box: {e: [0, 1e11], n: [1e24, 3e24]}}
longrun: {transient: 1e-7, observe: 1e-7, measure: [final, attractor]}

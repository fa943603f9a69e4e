model:
  kind: ode
  parameters: {uE: 1, uN: 1}
  define:
    gain: 8.4e-13*(n*uN - 1.4e24)
    net: gain - 1/1.927e-12
  equations:
    e: net*e/2
    phase: 3*net/2
    n: (1.098e33 - n*uN/2.04e-9 - gain*(e*uE)^2)/uN
  initial: {e: 1.3e10/uE, phase: 0, n: 1.9e24/uN}
set: {uE: "if(uN > 1, 1e10, 1)"}
grid: {uN: [1, 1e24]}
longrun: {transient: 1e-7, observe: 1e-7, measure: [lyapunov]}
claims: {contracting: lyapunov < 0}

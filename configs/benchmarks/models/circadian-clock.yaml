# Goldbeter's (1995) PER protein in Drosophila: a whole Hill coefficient and six Michaelis-Menten terms.
model:
  name: circadian-clock
  kind: ode
  parameters: {vs: 0.76, vd: 0.95, vm: 0.65, Km: 0.5, ks: 0.38, k1: 1.9, k2: 1.3, KI: 1, Kd: 0.2, K: 2}
  define:
    first: 3.2*P0 / (K + P0) - 1.58*P1 / (K + P1)
    second: 5*P1 / (K + P1) - 2.5*P2 / (K + P2)
    imported: k1*P2 - k2*PN
  equations:
    M: vs*KI^4 / (KI^4 + PN^4) - vm*M / (Km + M)
    P0: ks*M - first
    P1: first - second
    P2: second - imported - vd*P2 / (Kd + P2)
    PN: imported
  initial: {M: 0.5, P0: 0.5, P1: 0.5, P2: 0.6, PN: 1.5}
  domain: nonnegative
grid:
  vs: {from: 0.6, to: 0.9, count: 504}
  vd: {from: 0.5, to: 2, count: 512}
longrun: {solver: rk4, dt: 0.05, transient: 100, observe: 0, measure: [final], early_exit: false}

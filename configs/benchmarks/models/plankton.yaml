# Five species on three essential resources, under Liebig's law of the minimum, after Huisman and Weissing (1999).
model:
  name: plankton
  kind: ode
  parameters:
    D: 0.25
    supply: 10
    K: [[1, 0.75, 0.25, 0.7, 0.2], [0.25, 1, 0.75, 0.2, 1.01], [0.75, 0.25, 1, 1.1, 0.7]]
    c: [[0.1, 0.2, 0.15, 0.05, 0.01], [0.15, 0.1, 0.2, 0.15, 0.3], [0.2, 0.15, 0.1, 0.25, 0.18]]
  define:
    monod[j = 1..3, i = 1..5]: R[j] / (K[j, i] + R[j])
    born[i = 1..5]: N[i]*min(monod[1, i], min(monod[2, i], monod[3, i]))
  equations:
    N[i = 1..5]: born[i] - D*N[i]
    R[j = 1..3]: D*(supply - R[j]) - sum(i = 1..5, c[j, i]*born[i])
  initial:
    N[i = 1..5]: 0.1 + 0.01*i
    R[j = 1..3]: 5
  domain: nonnegative
grid:
  D: {from: 0.2, to: 0.4, count: 372}
  supply: {from: 4, to: 10, count: 512}
longrun: {solver: rk4, dt: 0.04, transient: 40, observe: 0, measure: [final], early_exit: false}

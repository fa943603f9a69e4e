model:
  kind: ode
  parameters: {Da: 0.15}
  define:
    burn: Da*(1 - c)*exp(T)
  equations:
    c: burn - c
    T: 7.06*burn - 1.74*T
grid: {Da: [0.13, 0.1314, 0.1324, 0.15]}
stability: true

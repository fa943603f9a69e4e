model:
  name: mmopen
  kind: ode
  parameters: {k1: 1, km1: 0.5, k2: 0.3, v: 0.1, d: 0.2}
  equations:
    E: -k1*E*S + (km1 + k2)*C
    S: v - k1*E*S + km1*C
    C: k1*E*S - (km1 + k2)*C
    P: k2*C - d*P
  initial: {E: 1, S: 10, C: 0, P: 0}
  domain: nonnegative

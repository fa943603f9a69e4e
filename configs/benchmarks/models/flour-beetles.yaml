# Larvae, pupae and adults of Tribolium, which eat their young: Dennis, Desharnais, Cushing and Costantino (1995).
model:
  name: flour-beetles
  kind: map
  parameters: {b: 7, mu_a: 0.1, mu_l: 0.2, c_el: 0.012, c_ea: 0.011, c_pa: 0.0047}
  equations:
    A: P*exp(-c_pa*A) + (1 - mu_a)*A
    L: b*A*exp(-c_el*L - c_ea*A)
    P: (1 - mu_l)*L
  initial: {A: 100, L: 250, P: 5}
  domain: nonnegative
grid:
  b: {from: 3, to: 8, count: 1020}
  mu_a: {from: 0.02, to: 0.4, count: 512}
longrun: {transient: 4000, observe: 0, measure: [final], early_exit: false}

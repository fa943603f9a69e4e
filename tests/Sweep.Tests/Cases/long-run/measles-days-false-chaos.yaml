model:
  kind: ode
  parameters: {N: 5e6, b1: 0.202, k: 365}
  define:
    mu: 0.02/k
    sigma: 45.6/k
    gamma: 73/k
    beta: 1250/k*(1 + b1*cos(2*pi*t/k))
  equations:
    S: mu*(N - S) - beta*S*I/N
    E: beta*S*I/N - (mu + sigma)*E
    I: sigma*E - (mu + gamma)*I
  initial: {S: 3e5, E: 500, I: 500}
  domain: nonnegative
grid: {k: [1, 365], b1: [0.198, 0.202, 0.208, 0.212]}

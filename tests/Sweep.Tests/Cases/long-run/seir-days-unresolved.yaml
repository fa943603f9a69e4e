model:
  kind: ode
  parameters: {R0: 0.55, gamma: 0.5, sigma: 0.125, mu: 1/(70*365), N: 1e6}
  define:
    beta: R0*(gamma + mu)*(sigma + mu)/sigma
  equations:
    S: mu*N - beta*S*I/N - mu*S
    E: beta*S*I/N - (sigma + mu)*E
    I: sigma*E - (gamma + mu)*I
    R: gamma*I - mu*R
  initial: {S: N - 10, E: 0, I: 10, R: 0}
  domain: nonnegative

model:
  kind: ode
  domain: nonnegative
  parameters: {s: 1e4}
  equations:
    N: N*(2*sqrt(pi*s)*exp(-s*cos(pi*t)^2) - 1 - N)
  initial: {N: 1}
grid: {s: [3000, 5000, 7000, 1e4]}
longrun: {measure: [mean, attractor]}

# Checked column: final_N. Its mean is 1, since log N is stationary.
model:
  name: noisy-ricker
  kind: map
  parameters: {r: 1, sigma: 0.2}
  random: {shock: "normal(0, sigma)"}
  equations: {N: N*exp(r*(1 - N) + shock)}
  initial: {N: 0.5}
grid:
  r: {from: 0.5, to: 2.5, count: 128}
longrun: {transient: 1000, observe: 0, measure: [final], replicates: 8192, common_noise: false}

# Checked column: final_N. Its mean is about 0.948.
model:
  name: noisy-logistic
  kind: sde
  parameters: {sigma: 0.3}
  equations: {N: N*(1 - N)}
  diffusion: {N: sigma*N}
  initial: {N: 0.5}
  domain: nonnegative
grid:
  sigma: {from: 0.1, to: 0.5, count: 128}
longrun: {dt: 0.01, transient: 10, observe: 0, measure: [final], replicates: 8192, common_noise: false}

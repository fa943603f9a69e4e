model:
  kind: ode
  parameters: {w: 0.02, gap: 200}
  define:
    lag: t - 10 - gap*floor((t - 10)/gap + 0.5)   # time from the nearest bell's centre
  equations:
    x: exp(-(lag/w)^2)/(w*sqrt(pi))
  initial: {x: 0}
grid: {w: [0.02, 0.2, 1, 2, 5]}
longrun: {transient: 0, observe: 20000, measure: [final]}

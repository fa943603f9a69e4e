# Hodgkin and Huxley's (1952) squid axon, firing under a steady current.
model:
  name: hodgkin-huxley
  kind: ode
  parameters: {current: 10, gK: 36, gNa: 120, gL: 0.3}
  equations:
    V: current - gNa*m^3*h*(V - 50) - gK*n^4*(V + 77) - gL*(V + 54.4)
    m: 0.1*(V + 40) / (1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m
    h: 0.07*exp(-(V + 65)/20)*(1 - h) - h / (1 + exp(-(V + 35)/10))
    n: 0.01*(V + 55) / (1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n
  initial: {V: -65, m: 0.05, h: 0.6, n: 0.32}
grid:
  current: {from: 12, to: 40, count: 288}
  gK: {from: 30, to: 40, count: 512}
longrun: {solver: rk4, dt: 0.025, transient: 25, observe: 0, measure: [final], early_exit: false}

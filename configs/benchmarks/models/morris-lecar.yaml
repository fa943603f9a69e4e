# Morris and Lecar's (1981) barnacle muscle, with its hyperbolic functions.
model:
  name: morris-lecar
  kind: ode
  parameters: {current: 100, phi: 0.04, gCa: 4.4, gK: 8, gL: 2, C: 20}
  equations:
    V: (current - gCa*0.5*(1 + tanh((V + 1.2)/18))*(V - 120) - gK*w*(V + 84) - gL*(V + 60)) / C
    w: phi*(0.5*(1 + tanh((V - 2)/30)) - w)*cosh((V - 2)/60)
  initial: {V: -20, w: 0.1}
grid:
  current: {from: 40, to: 150, count: 264}
  phi: {from: 0.02, to: 0.08, count: 512}
longrun: {solver: rk4, dt: 0.25, transient: 250, observe: 0, measure: [final], early_exit: false}

model: {kind: ode, equations: {x: sin(x)}, initial: {x: 1}}
stability: true
longrun: {max_steps: 1}
claims: {many: n_equilibria > 100}

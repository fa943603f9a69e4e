model: {kind: dde, parameters: {a: 0.5}, define: {tau: 200*a*(1 - a)}, equations: {x: -0.01*x(t - tau)}, initial: {x: 1}}
grid: {a: [0.01, 0.5, 0.99]}
longrun: {solver: rk4, dt: 0.01, transient: 100, observe: 0, measure: [final]}

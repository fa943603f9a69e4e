namespace Sweep.Tests.Gpu;

/// <summary>Small studies that between them take every kind of model through every analysis.</summary>
internal static class Trials
{
    public static readonly Dictionary<string, string> Studies = new()
    {
        ["map"] = """
            model: henon
            grid: {a: [0.2, 0.5, 1, 1.4, 3]}
            stability: {eigenvalues: true}
            longrun: {transient: 500, observe: 300, measure: [final, mean, range, attractor, spectrum],
              record: {last: 7, every: 2}}
            """,
        ["edges"] = """
            model: logistic
            grid: {r: {from: 1.5, to: 2.9, count: 4}}
            longrun: {transient: 50, observe: 4, measure: [mean]}
            locate: {edges: {high: mean_x > 0.55}, optima: {best: {greatest: mean_x / r}}}
            """,
        ["rk4"] = """
            model: lorenz
            grid: {rho: [0.5, 10, 28]}
            longrun: {solver: rk4, dt: 0.02, transient: 5, observe: 8, measure: [final, mean, lyapunov]}
            """,
        ["adaptive"] = """
            model: rosenzweig-macarthur
            grid: {K: [0.2, 2, 6]}
            longrun: {solver: adaptive, rtol: 1e-6, transient: 100, observe: 50, measure: [final, range],
              record: {last: 5, every: 0.5}}
            """,
        ["stiff"] = """
            model: robertson
            grid: {k1: [0.01, 0.04, 1]}
            longrun: {solver: stiff, rtol: 1e-6, transient: 400, observe: 0, measure: [final]}
            """,
        ["auto"] = """
            model: {name: van-der-pol, kind: ode, parameters: {mu: 1},
              equations: {x: y, y: mu*(1 - x^2)*y - x}, initial: {x: 2, y: 0}}
            grid: {mu: [-1, 1, 1000]}
            longrun: {rtol: 1e-6, transient: 30, observe: 30, measure: [final, attractor]}
            """,
        ["taylor"] = """
            model: {name: tank, kind: ode, domain: nonnegative, parameters: {inflow: 1},
              equations: {x: inflow*(1 + sin(t)/2) - sqrt(x), y: x/(1 + x) - y}, initial: {x: 1, y: 0}}
            grid: {inflow: [0, 0.5, 2]}
            longrun: {solver: taylor, rtol: 1e-6, transient: 3, observe: 3, measure: [final, mean]}
            """,
        ["dde"] = """
            model: hutchinson
            grid: {r: [0.3, 1.2, 2]}
            set: {tau: 1}
            stability: true
            longrun: {rtol: 1e-6, transient: 20, observe: 20, measure: [final, mean, lyapunov]}
            """,
        ["series"] = """
            model:
              kind: ode
              parameters: {lag: 0}
              series:
                rain: {points: [[0, 0], [0.1, 3], [0.5, 1], [2, 0]], repeat: true}
                drain: {points: [[0, 1], [1, 2], [1.5, 0.5]], between: steps}
              equations: {x: rain(t - lag) - drain(t)*x}
              initial: {x: 1}
            grid: {lag: [0, 0.3, 0.7]}
            longrun: {solver: adaptive, rtol: 1e-6, transient: 1, observe: 2, measure: [final]}
            """,
        ["past"] = """
            model: {kind: dde, parameters: {r: 1}, equations: {x: -r*x(t - 1)}, history: {x: cos(t)}}
            grid: {r: [0.3, 1.2]}
            longrun: {solver: stiff, rtol: 1e-5, dt_max: 0.5, transient: 4, observe: 0, measure: [final]}
            """,
        ["cycles"] = """
            model:
              kind: ode
              parameters: {pulse: 1}
              equations: {x: y, y: "if(y > 0, 1, -1) - y - x + pulse*exp(-100*sin(t/2)^2)"}
              initial: {x: 2, y: 0}
            grid: {pulse: [0, 20]}
            longrun: {rtol: 1e-6, transient: 600, observe: 200, measure: [final, mean, attractor, floquet]}
            """,
        ["reductions"] = """
            model: {kind: ode, parameters: {c: 0}, define: {power: x^2}, equations: {x: y, y: -x}, initial: {x: 1, y: 0}}
            grid: {c: [-0.9999, 0.3]}
            longrun: {rtol: 1e-6, transient: 1, observe: 4, measure: [final], record: {last: 3, also: [power]}}
            columns: {spread: sd(power), low: least(power + y), share: mean(x < c), since: first(x < c)}
            """,
        ["angles"] = """
            model: {kind: map, parameters: {K: 1}, equations: {x: "mod(x + 0.4 - K*sin(2*pi*x), 1)"}, initial: {x: 0.2}}
            grid: {K: [0.01, 0.15, 0.41, 0.75]}
            """,
        ["functions"] = """
            model:
              kind: map
              parameters: {a: 1}
              equations:
                x: atan2(sinh(a*x), cosh(y)) + asin(erf(y)/2) + round(a)*log2(2 + x^2)/9
                y: asinh(expm1(x)) - log1p(y^2) + acos(atan(x)/2)*acosh(2 + x^2)/9 + atanh(sign(a)/3)
              initial: {x: 0.3, y: 0.6}
            grid: {a: [-1.5, 0.2, 0.9]}
            longrun: {transient: 30, observe: 30, measure: [final, lyapunov]}
            """,
        ["events"] = """
            model:
              kind: ode
              parameters: {I: 2}
              equations: {v: I - v - w, w: -w/3}
              initial: {v: 0, w: 0}
              events:
                spike: {when: v >= 1, set: {v: 0, w: w + 0.2}}
                kick: {every: 2, set: {v: v + 0.3}}
                once: {at: [1.5], set: {w: 1}}
            grid: {I: [0.5, 1.2, 3]}
            longrun: {rtol: 1e-6, transient: 10, observe: 10, measure: [final, range, lyapunov]}
            columns: {spikes: count(spike)}
            """,
        ["echoes"] = """
            model:
              kind: dde
              parameters: {I: 2}
              equations: {v: I - v(t - 0.3)}
              events: {spike: {when: v >= 1, set: {v: 0}}}
            grid: {I: [0.5, 2]}
            longrun: {solver: rk4, dt: 0.05, transient: 3, observe: 3, measure: [final, lyapunov]}
            """,
        ["draws"] = """
            model:
              kind: map
              parameters: {K: 10}
              random: {e: "normal(0, 0.2)", u: "uniform(0.4, 0.6)", born: poisson(K*exp(e)), alive: "binomial(N, u)"}
              equations: {N: born + alive}
              initial: {N: 5}
            grid: {K: [2, 12, 5000]}
            longrun: {transient: 0, observe: 40, replicates: 5, measure: [final, mean]}
            """,
        ["sde"] = """
            model: {kind: sde, parameters: {s: 1}, equations: {N: N*(1 - N)}, diffusion: {N: s*N}, initial: {N: 1}}
            grid: {s: [0.1, 0.8]}
            longrun: {dt: 0.05, transient: 0, observe: 3, replicates: 5, common_noise: false, measure: [final, range]}
            columns: {risk: ever(N < 0.7)}
            """,
        ["large"] = """
            model:
              kind: ode
              parameters: {D: 1}
              equations:
                x[i = 1..65]: D*(x[mod(i, 65) + 1] - x[i]) - x[i]^2
              initial:
                x[i = 1..65]: 1 + i/1000
            grid: {D: [1, 30]}
            longrun: {solver: stiff, rtol: 1e-4, transient: 0.2, observe: 0, measure: [final], early_exit: false}
            """,
        ["doubling"] = """
            model: logistic
            grid: {r: {from: 3.3, to: 3.55, count: 3}}
            longrun: {transient: 100, observe: 0, measure: [attractor]}
            locate: {cycles: true}
            """,
        ["search"] = """
            model:
              name: competition
              kind: map
              parameters: {r: 2, a: 0.4}
              equations: {x: x*exp(r*(1 - x - a*y)), y: y*exp(r*(1 - y - 1.2*x))}
              initial: {x: 0.3, y: 0.6}
              domain: nonnegative
            grid: {r: [0.5, 2, 2.3], a: [0.4, 1.5]}
            stability: {m_matrix: true}
            """,
        ["bifurcations"] = """
            model: rosenzweig-macarthur
            grid: {K: {from: 0.1, to: 6, count: 5}}
            stability: true
            locate: {bifurcations: true}
            """,
        ["starts"] = """
            model: ricker
            grid: {r: [1, 2.2, 3]}
            initial: {x: {from: 0.01, to: 2, scale: log}}
            longrun: {transient: 300, observe: 100, starts: 3}
            """,
    };
}

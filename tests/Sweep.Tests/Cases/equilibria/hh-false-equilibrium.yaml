model:
  kind: ode
  parameters: {I: 0}
  define:
    am: 0.1*(V + 40)/(1 - exp(-(V + 40)/10))
    bm: 4*exp(-(V + 65)/18)
    ah: 0.07*exp(-(V + 65)/20)
    bh: 1/(1 + exp(-(V + 35)/10))
    an: 0.01*(V + 55)/(1 - exp(-(V + 55)/10))
    bn: 0.125*exp(-(V + 65)/80)
  equations:
    V: I - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.387)
    m: am*(1 - m) - bm*m
    h: ah*(1 - h) - bh*h
    n: an*(1 - n) - bn*n
  initial: {V: -65, m: 0.05, h: 0.6, n: 0.32}
set: {I: 7}

# Model 759 of BioModels (CC0): tumour and immune cells.
model:
  name: BIOMD0000000759
  kind: ode
  parameters:
    s_tumor_microenvironment: 1.0
    s_r: 0.565
    s_bt: 2000000000.0
    s_ksn: 0.1
    s_dmn: 2.0e-06
    s_dms: 2.0e-06
    s_rmn: 1.0e-07
    s_dts: 5.3e-08
    s_as: 1.0e-06
    s_an: 5.0e-08
    s_am1: 5.0e-08
    s_am2: 5.0e-08
    s_bm: 100000.0
    s_dm1: 0.2
    s_dm2: 0.2
    s_k12: 5.0e-05
    s_k21: 4.0e-05
    s_ah1: 0.008
    s_ah2: 0.008
    s_rh1: 9.0e-06
    s_rh2: 9.0e-06
    s_dh1: 0.05
    s_dh2: 0.05
    s_bth: 100000000.0
  define:
    s_Tn_growth: (s_tumor_microenvironment * ((s_r * s_Tn) * (1.0 - ((s_Tn + s_Ts) / s_bt))))
    s_Ts_Tn_transition: ((s_tumor_microenvironment * s_ksn) * s_Ts)
    s_Tn_killing: (s_tumor_microenvironment * ((s_dmn * s_M1) * s_Tn))
    s_Tn_stimulation: (s_tumor_microenvironment * ((s_rmn * s_Tn) * s_M2))
    s_Ts_growth: (s_tumor_microenvironment * ((s_r * s_Ts) * (1.0 - ((s_Ts + s_Tn) / s_bt))))
    s_Ts_killing_M1: (s_tumor_microenvironment * ((s_dms * s_M1) * s_Ts))
    s_Ts_killing_Th1: (s_tumor_microenvironment * ((s_dts * s_Th1) * s_Ts))
    s_M1_growth: (s_tumor_microenvironment * ((((s_as * s_Ts) + (s_am1 * s_Th1)) * s_M1) * (1.0 - ((s_M1 + s_M2) / s_bm))))
    s_M1_death: ((s_tumor_microenvironment * s_dm1) * s_M1)
    s_M1_M2_transition: (s_tumor_microenvironment * ((s_k12 * s_M1) * s_M2))
    s_M2_M1_transition: (s_tumor_microenvironment * ((s_k21 * s_M2) * s_M1))
    s_M2_growth: (s_tumor_microenvironment * ((((s_an * s_Tn) + (s_am2 * s_Th2)) * s_M2) * (1.0 - ((s_M2 + s_M1) / s_bm))))
    s_M2_death: ((s_tumor_microenvironment * s_dm2) * s_M2)
    s_Th1_growth: (s_tumor_microenvironment * (((s_rh1 * s_M1) * s_Th1) * (1.0 - ((s_Th1 + s_Th2) / s_bth))))
    s_Th1_death: ((s_tumor_microenvironment * s_dh1) * s_Th1)
    s_Th1_stimulation: (s_tumor_microenvironment * (s_ah1 * s_M1))
    s_Th2_growth: (s_tumor_microenvironment * (((s_rh2 * s_M2) * s_Th2) * (1.0 - ((s_Th2 + s_Th1) / s_bth))))
    s_Th2_death: ((s_tumor_microenvironment * s_dh2) * s_Th2)
    s_Th2_stimulation: (s_tumor_microenvironment * (s_ah2 * s_M2))
    s_Tumor: (s_Tn + s_Ts)
  equations:
    s_Tn: (s_Tn_growth + s_Ts_Tn_transition - s_Tn_killing + s_Tn_stimulation)/s_tumor_microenvironment
    s_Ts: (- s_Ts_Tn_transition + s_Ts_growth - s_Ts_killing_M1 - s_Ts_killing_Th1)/s_tumor_microenvironment
    s_M1: (s_M1_growth - s_M1_death - s_M1_M2_transition + s_M2_M1_transition)/s_tumor_microenvironment
    s_M2: (s_M1_M2_transition - s_M2_M1_transition + s_M2_growth - s_M2_death)/s_tumor_microenvironment
    s_Th1: (s_Th1_growth - s_Th1_death + s_Th1_stimulation)/s_tumor_microenvironment
    s_Th2: (s_Th2_growth - s_Th2_death + s_Th2_stimulation)/s_tumor_microenvironment
  initial:
    s_Tn: '1000.0'
    s_Ts: '1000000.0'
    s_M1: '100.0'
    s_M2: '100.0'
    s_Th1: '0.0'
    s_Th2: '0.0'
  domain: nonnegative
longrun: {measure: [final]}

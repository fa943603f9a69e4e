# Goodwin's (1965) gene that represses itself: an ode of three variables that rests or cycles.
model:
  name: goodwin
  kind: ode
  parameters: {transcription: 1, decay: 0.3}
  equations:
    mrna: transcription / (1 + repressor^12) - decay*mrna
    protein: mrna - decay*protein
    repressor: protein - 0.4*repressor
  initial: {mrna: 0.1, protein: 0.2, repressor: 0.5}
  domain: nonnegative
grid:
  transcription: {from: 0.1, to: 2, count: 168}
  decay: {from: 0.2, to: 1, count: 128}
stability: true
longrun: true

version: 1
name: salvador-2004-sizes
description: >
  Section 4 and Fig. 4 of Salvador, Pacheco and Valadas (2004): one arrival process with three treatments
  of its sizes. The trace is sampled from the first. The paper gives no transition probabilities; here
  each slot draws its state afresh.
seed: 1
traces:
  - {name: reference, model: ../models/dbmap-sizes-per-state.json, events: 1000000}
methods:
  - {name: per-state, fitter: given, options: {model: ../models/dbmap-sizes-per-state.json}}
  - {name: independent, fitter: given, options: {model: ../models/dbmap-sizes-independent.json}}
  - {name: fixed, fitter: given, options: {model: ../models/dbmap-sizes-fixed.json}}
  - {name: refitted, fitter: dbmap}
queues:
  - name: link
    description: "Fig. 4."
    kind: loss
    rate: 210000
    buffer: [1000, 2000, 5000, 10000, 20000, 50000, 100000]
tables:
  - name: figure-4
    title: "Fig. 4: loss ratio against buffer size"
    metric: loss_ratio
    note: "At 20,000 bytes the paper has 1.39e-3 (per-state), 3.79e-2 (independent) and 6.36e-2 (fixed)."

version: 1
name: casale-2010-seagate
description: >
  Table 2 of Casale, Zhang and Smirni (2010): the printed MAP(16) against the moments that the table gives
  for the Seagate Web trace. The trace is not public, so Figs. 8 and 9 have the models' curves alone.
traces:
  # The second moment is (1 + SCV) times the squared mean, with SCV 3.3285.
  - {name: seagate, moments: [3.0134, 39.305289, 1598.6]}
methods:
  - {name: printed, fitter: given, options: {model: ../models/kpc-seagate.json}}
  # Section 6.4 gives these parameters, and 3.3185 events a slot.
  - {fitter: andersen-nielsen, orders: [16], options: {slot: 10, hurst: 0.85682, correlation: 0.74503, decades: 5}}
  - {fitter: coxian}
evaluators:
  - {name: moments, description: "Table 2."}
  - {name: autocorrelation, description: "Fig. 8."}
queues:
  - {name: md1, description: "Fig. 9.", kind: fcfs, service: deterministic, utilization: [0.2, 0.5, 0.8]}
tables:
  - name: table-2
    title: "Table 2: the Seagate Web trace and its MAP(16)"
    metric: [mean, scv, moment, decay]
    rows: metric
    columns: model
    where: {method: printed, k: 3}
    labels: {mean: "E[X]", moment: "E[X³]", decay: γ₂}
    digits: 5

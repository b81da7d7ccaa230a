version: 1
name: casale-2010-bellcore
description: >
  Table 1 and Figs. 5 to 7 of Casale, Zhang and Smirni (2010) on the Bellcore trace. "printed" is the
  MAP(16) of the paper's appendix, "kpc-paper" is the paper's three steps, and "kpc" also fits the bursts.
  "andersen-nielsen" and "multifractal" are the two methods that the paper compares with.
seed: 1
traces:
  - name: aug89
    path: bc-aug89.iat.gz
    missing: >
      BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html. This file holds its
      999,999 gaps in seconds, one a line; the README beside this spec shows how to make it.
methods:
  - {fitter: kpc, orders: [16]}
  - {name: kpc-paper, fitter: kpc, orders: [16], options: {burst_weight: 0}}
  - {name: printed, fitter: given, options: {model: ../models/kpc-bellcore.json}}
  - {fitter: andersen-nielsen, orders: [16]}
  - {fitter: multifractal, orders: [32]}
  - {fitter: poisson}
  - {fitter: coxian}
  - {fitter: mmpp2}
evaluators:
  - {name: moments, description: "Table 1."}
  - {name: autocorrelation, description: "Fig. 5."}
  - bicorrelation
queues:
  - name: md1
    description: "Fig. 6, which shows utilizations 0.2, 0.5 and 0.8."
    kind: fcfs
    service: deterministic
    utilization: [0.2, 0.35, 0.5, 0.65, 0.8]
  - name: mm1
    description: "Fig. 7, which shows utilizations 0.2, 0.5 and 0.8."
    kind: fcfs
    service: exponential
    utilization: [0.2, 0.35, 0.5, 0.65, 0.8]
tables:
  - name: table-1
    title: "Table 1: the trace and its MAP(16)s"
    metric: [mean, scv, moment, decay]
    rows: metric
    columns: model
    where: {method: [kpc, kpc-paper, printed], k: 3}
    labels: {mean: "E[X]", moment: "E[X³]", decay: γ₂}
    digits: 5
checks:
  - {metric: autocorrelation_error, where: {method: kpc, order: 16}, max: 0.0064}

version: 1
name: casale-2010-map3
description: >
  Fig. 10 of Casale, Zhang and Smirni (2010): a MAP(9) of two special MAP(3)s beside MAP(16)s of four MAP(2)s.
  "map3-paper" is the paper's steps alone, and "map3" also fits the bursts.
traces:
  - name: aug89
    path: bc-aug89.iat.gz
    missing: BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html; the README beside this spec shows how to make this file.
methods:
  - {name: map3, fitter: kpc, orders: [9, 27], options: {block: map3}}
  - {name: map3-paper, fitter: kpc, orders: [9], options: {block: map3, burst_weight: 0}}
  - {fitter: kpc, orders: [16]}
  - {name: printed, fitter: given, options: {model: ../models/kpc-bellcore.json}}
evaluators: [moments, autocorrelation]
queues:
  - name: mm1
    description: "Fig. 10."
    kind: fcfs
    service: exponential
    utilization: [0.2, 0.35, 0.5, 0.65, 0.8]
  - {name: md1, kind: fcfs, service: deterministic, utilization: [0.2, 0.35, 0.5, 0.65, 0.8]}
checks:
  - {metric: autocorrelation_error, where: {method: map3, order: 9}, max: 0.02}

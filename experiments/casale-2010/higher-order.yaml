version: 1
name: casale-2010-higher-order
description: >
  Fig. 1 of Casale, Zhang and Smirni (2010): two MAP(32)s with the same mean, SCV and autocorrelation, of which
  only one is also fitted to third-order statistics, predict very different queues. The paper uses the trace
  LBL-PKT-5. Here the sources are Bellcore and its printed MAP(16). On the printed model the third-order fit is
  exact. On the real trace the two differ as widely, but the second-order one happens to be the nearer.
traces:
  - name: aug89
    path: bc-aug89.iat.gz
    missing: BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html; the README beside this spec shows how to make this file.
  - {name: printed, model: ../models/kpc-bellcore.json, description: "The exact descriptors of the paper's MAP(16)."}
methods:
  # One candidate and one seed give both the same fit of the autocorrelation.
  - {name: second-order, fitter: kpc, orders: [32], options: {candidates: 1, second_order_only: true}}
  - {name: third-order, fitter: kpc, orders: [32], options: {candidates: 1, burst_weight: 0}}
  - {name: with-bursts, fitter: kpc, orders: [32], options: {candidates: 1}, traces: aug89}
evaluators:
  - moments
  - {name: autocorrelation, description: "Fig. 1, left."}
  - bicorrelation
queues:
  - {name: mm1, description: "Fig. 1, right.", kind: fcfs, service: exponential, utilization: [0.8]}

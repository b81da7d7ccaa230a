version: 1
name: casale-2007-sensitivity
description: >
  Table 1 and Fig. 1 of Casale, Zhang and Smirni (2007): the throughput of 50 jobs in a cycle of stations of
  mean 1, as the two decays of the first station's MAP(4) vary at SCV 20. This reproduces the table's trend and
  not its figures, which cannot be had from the paper. It does not give the distribution of service times;
  exponential stations give 50/51 and 50/52, where it prints 0.762 and 0.261; and three stations of mean 1
  cannot fall below 1/3, as all of its last column does.
methods:
  - name: map4
    fitter: design
    options:
      mean: 1
      scv: 20
      blocks: [{name: slow}, {name: fast}]
    paired:
      blocks.slow.decay: [0, 0.7, 0.9, 0.95, 0.999, 0.999, 0.999, 0.999]
      blocks.fast.decay: [0, 0, 0, 0, 0, 0.7, 0.9, 0.95]
  - {name: exponential, fitter: design, options: {kind: coxian, mean: 1, scv: 1}}
evaluators:
  - {name: autocorrelation, description: "Fig. 1.", options: {max_lag: 10000}}
queues:
  - {name: two-queues, kind: closed, jobs: 50, stations: [1]}
  - {name: three-queues, kind: closed, jobs: 50, stations: [1, 1]}
tables:
  - name: table-1
    title: "Table 1: throughput for different MAP(4) service processes at queue 1"
    metric: throughput
    where: {method: map4}
    rows: [blocks.slow.decay, blocks.fast.decay]
    columns: scenario
    baseline: {blocks.slow.decay: 0, blocks.fast.decay: 0}
    labels: {blocks.slow.decay: γ₂, blocks.fast.decay: γ₃, two-queues: 2 queues, three-queues: 3 queues}
    digits: 3
    note: >
      Changes are from independent service times of the same distribution. The paper's figures differ and
      cannot be reproduced from its text; it has −33.4% and −19.2% at γ₂ = 0.999, γ₃ = 0.
checks:
  - {metric: throughput, where: {method: exponential, scenario: two-queues}, min: 0.980392, max: 0.980393}
  - {metric: throughput, where: {method: exponential, scenario: three-queues}, min: 0.961538, max: 0.961539}

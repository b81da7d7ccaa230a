# A sample of spec format 1, with every top-level key. Later releases must open it unchanged.
version: 1
name: format-1
description: Every key of the format.
seed: 7
repeats: 1
timeout: 10m
include: common.yaml
baseline: baseline.json
traces:
  - name: sampled
    description: Classes and sizes.
    model: models/mmap.json
    events: 400
    holdout: 0.25
    window: {by: events, from: 1, to: 300}
  - {name: exact, model: models/map.json}
  - {name: published, moments: [1, 3, 15], joint_moments: [{k: 1, l: 1, value: 1.1}]}
weights:
  - {name: decaying, decay: 0.1}
  - {name: explicit, moments: [1, 1, 0.5], joint_moments: [[1]]}
methods:
  - {fitter: poisson, repeats: 2, traces: sampled}
  - {fitter: moments, orders: [2], weights: [decaying, explicit], traces: [published], timeout: 600}
  - {name: swept, fitter: design, options: {mean: 1}, sweep: {scv: [2, 4]}, paired: {decay: [0.5]}, traces: exact}
  - {name: slotted, fitter: given, options: {model: models/dbmap.json}, traces: exact}
  - {name: rational, fitter: given, options: {model: models/mrap.json}, traces: exact}
exclude: [{method: swept, scv: 4}]
evaluators:
  - {name: moments, as: first-moments, description: Of the gaps., options: {moments: 2}}
queues:
  - {name: loop, kind: closed, jobs: 2, stations: [1], traces: exact}
tables:
  - {name: means, title: Mean gaps, metric: mean, rows: model, columns: trace, digits: 3, show: ratio}
checks:
  - {name: bounded, metric: mean, where: {method: poisson}, aggregate: mean, min: 0.1, max: 10}
  - {metric: mean, where: {weights: decaying}, against: {weights: explicit}, tolerance: {absolute: 0.01, relative: 0.01}}
  - {metric: mean, where: {trace: published}, drift: {}}
slurm: {partition: batch, account: lab, time: "1:00:00", memory: 4G, cpus: 1, throttle: 10, fits_per_task: 2, retries: 1}

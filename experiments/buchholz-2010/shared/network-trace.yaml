# Section 5.2 for any trace with four classes. bellcore.yaml and lbl-tcp-3.yaml include it.
weights:
  - {name: decaying, decay: 0.1}
methods:
  - {name: Exp, fitter: class-poisson}
  - {name: Cox, fitter: class-coxian}
  - {name: MAP, fitter: moments, orders: [2, 4, 8], weights: decaying, options: {marks: independent}}
  - {name: MMAP, fitter: moments, orders: [2, 4, 8], weights: decaying}
  - {name: polished, fitter: moments, orders: [2, 4, 8], weights: decaying, options: {polish: true}}
  - {name: MRAP, fitter: mrap, orders: [2, 3]}
evaluators:
  - {name: moments, options: {moments: 5}}
  - moment-residuals
  - joint-moments
  - class-moments
  - class-joint-moments
queues:
  - name: router
    description: "Figs. 2 and 3 are the overall throughput and population."
    kind: priority
    capacity: 10
    rates: [300, 250, 200, 100]
    speed: [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2]
tables:
  - name: table-2
    title: "Table 2: moments of the trace and the fitted MAPs"
    metric: moment
    rows: [method, order]
    columns: k
    where: {method: [MAP, MRAP]}
  - name: table-3
    title: "Table 3: joint moments of the trace and the fitted MAPs"
    metric: joint_moment
    rows: [method, order]
    columns: [k, l]
    diagonal: [k, l]
    where: {method: [MAP, MRAP]}
  - name: table-4
    title: "Table 4: class-specific moments of the trace and the fitted MMAPs"
    metric: class_moment
    rows: [class, method, order]
    columns: k
    where: {method: [MMAP, MRAP]}
  - name: table-5
    title: "Table 5: class-specific joint moments of the trace and the fitted MMAPs"
    metric: class_joint_moment
    rows: [class, method, order]
    columns: [k, l]
    diagonal: [k, l]
    where: {method: [MMAP, MRAP]}
  - name: table-6
    title: "Table 6: average absolute relative error in percent for the different input processes"
    metric: [population, throughput]
    rows: [metric, method, order]
    columns: class
    show: error
    labels: {all: overall}
    digits: 3
  - name: polish
    title: "What the joint polish gains: residual norms"
    metric: residual_norm
    rows: [order, method]
    columns: scenario
    where: {method: [MMAP, polished]}
    digits: 2

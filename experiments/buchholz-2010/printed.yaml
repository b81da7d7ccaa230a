version: 1
name: buchholz-2010-printed
description: >
  Tables 2 and 3 of Buchholz, Kemper and Kriege (2010), from the moments of LBL-TCP-3 that they print.
traces:
  - name: lbl-tcp-3
    moments: [4.022e-3, 4.760e-5, 1.096e-6, 3.946e-8, 1.976e-9]
    joint_moments:
      - {k: 1, l: 1, value: 2.105e-5}
      - {k: 2, l: 2, value: 4.559e-9}
      - {k: 3, l: 3, value: 3.772e-12}
      - {k: 4, l: 4, value: 7.364e-15}
      - {k: 5, l: 5, value: 2.375e-17}
weights:
  - {name: decaying, decay: 0.1}
methods:
  - {name: MAP, fitter: moments, orders: [2, 4, 8], weights: decaying}
  - {name: polished, fitter: moments, orders: [2, 4, 8], weights: decaying, options: {polish: true}}
  - {name: RAP, fitter: mrap, orders: [2]}
evaluators:
  - {name: moments, options: {moments: 5}}
  - moment-residuals
  - joint-moments
tables:
  - name: table-2
    title: "Table 2: moments of the trace and the fitted MAPs"
    metric: moment
    rows: [method, order]
    columns: k
  - name: table-3
    title: "Table 3: joint moments of the trace and the fitted MAPs"
    metric: joint_moment
    rows: [method, order]
    columns: [k, l]
    diagonal: [k, l]
  - name: objective
    title: "The paper's weighted objectives, as norms"
    metric: residual_norm
    rows: [method, order]
    columns: scenario
    labels: {moment-residuals: Eq. (9), joint-moments: Eq. (14)}
    note: >
      The paper's rows MAP 2, 4 and 8 give 5.25e-5, 1.01e-7 and 1.01e-7 by eq. (9), and 1.09e-3, 4.98e-6
      and 2.84e-6 by eq. (14). MAP 2 in Table 2 is the paper's row to every digit; rounding it to four digits
      hides a small error in the second moment, and so gives the lower norm.
checks:
  - {name: Table 2 at orders 4 and 8, metric: residual_norm, where: {method: MAP, order: [4, 8], scenario: moment-residuals}, max: 1.01e-7}
  - {name: Table 3 at order 2, metric: residual_norm, where: {method: MAP, order: 2, scenario: joint-moments}, max: 1.09e-3}
  - {name: Table 3 at order 4, metric: residual_norm, where: {method: MAP, order: 4, scenario: joint-moments}, max: 4.98e-6}
  - {name: Table 3 at order 8, metric: residual_norm, where: {method: MAP, order: 8, scenario: joint-moments}, max: 2.84e-6}

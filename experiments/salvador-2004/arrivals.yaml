version: 1
name: salvador-2004-arrivals
description: >
  The pAug.TL rows of Tables 1 and 2, and Figs. 5 and 6, of Salvador, Pacheco and Valadas (2004), on the
  whole Bellcore trace without its sizes. "dbmap-paper" is the fitter with refine: false.
seed: 1
traces:
  - name: aug89
    path: bc-aug89.iat.gz
    missing: >
      BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html. This file holds its
      999,999 gaps in seconds, one a line; the README beside this spec shows how to make it.
methods:
  - {fitter: dbmap}
  - {name: dbmap-paper, fitter: dbmap, options: {refine: false}}
  - {fitter: andersen-nielsen}
  - {fitter: multifractal}
  - {fitter: poisson}
evaluators:
  - {name: counts, description: "Table 1 and Figs. 5 and 6."}
  - {name: hurst, description: "Table 2, and the diagram that Fig. 10 shows for another trace."}
  - dispersion
tables:
  - name: table-1
    title: "Table 1: fitting results for the packet arrival process"
    metric: [count_mean, pmf_error, autocovariance_error]
    note: "The paper's 56-state model has errors of 0.0725 and 0.2905."
  - name: table-2
    title: "Table 2: estimated Hurst parameters"
    metric: hurst
    note: "The paper has 0.866 for the trace, over octaves 3 to 11, and 0.880 for its model."
checks:
  - {metric: pmf_error, where: {method: dbmap}, max: 0.0725}
  - {metric: autocovariance_error, where: {method: dbmap}, max: 0.2905}

methods:
  - {fitter: map2, traces: exact}

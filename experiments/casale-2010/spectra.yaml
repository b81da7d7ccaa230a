version: 1
name: casale-2010-spectra
description: >
  Fig. 4 of Casale, Zhang and Smirni (2010): Welch's power spectrum of the Bellcore trace's gaps, and of its
  counts in slots of 0.01 s, with the MAP(16)s' beside them. Also the models' time scales and gap distributions.
traces:
  - name: aug89
    path: bc-aug89.iat.gz
    missing: BC-pAug89 is published at https://ita.ee.lbl.gov/html/contrib/BC.html; the README beside this spec shows how to make this file.
methods:
  - {fitter: kpc, orders: [16]}
  - {name: printed, fitter: given, options: {model: ../models/kpc-bellcore.json}}
  - {fitter: hyperexp, orders: [2, 4]}
evaluators:
  - {name: welch, description: "Fig. 4.", options: {slot: 0.01}}
  - spectrum
  - distribution

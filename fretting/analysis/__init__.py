"""From a solved contact to a result, by way of the `fatigue` library. The files, in order:

constants.py     gives a material as the criteria take it
choosing.py      turns the names of criteria into criteria
planning.py      checks a run before anything is solved
sites.py         applies the criteria to one body, with `places.py` and `describing.py`
findings.py      gathers the sites of all the bodies, and chooses those to report
sharpening.py    adds load steps where the stress peaks between two of them
wear.py          sums the damage as the contact wears
cracks.py        grows a crack from the site, with `crack_figures.py`, and `turning.py` if it turns
plasticity.py    describes the plastic zones, and sets the elastic lives beside the others
residual.py      warns of what may crack beneath a residual stress
gathering.py     makes the result, with `assumptions.py` and `warnings/`
details.py       finds the figures' arrays, with `body_maps.py` and `inelastic_details.py`
"""

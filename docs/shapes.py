"""The density and hazard of each law, for a few sets of shapes."""

import matplotlib.pyplot as plt
import numpy as np

import scipy_lifedists as ld

SHAPES = {
    ld.poisson_half_logistic: [(-5,), (0,), (7,)],
    ld.quasi_lindley: [(0,), (0.5,), (5,)],
    ld.nadarajah_haghighi: [(0.5,), (1,), (3,)],
    ld.new_log_weibull: [(0.5, 0.5, 0.8), (2, 0.2, 3), (5, 3, 1.5)],
    ld.inverted_modified_lindley: [(0.3,), (2,)],
    ld.hlmoxg: [(2, 0.7, 1.5), (1.2, 0.004, 0.08), (2.7, 26, 0.7)],
    ld.xgamma: [(0.2,), (1,), (5,)],
    ld.mo_xgamma: [(0.3, 5), (1, 0.1)],
    ld.mo_weibull: [(0.06, 1.6), (1, 0.7), (20, 1)],
    ld.beta_weibull: [(0.2, 0.5, 3), (3, 1, 0.6), (2, 2, 2)],
}

figure, axes = plt.subplots(5, 4, figsize=(11, 11), layout="constrained")
t = np.linspace(0.02, 4, 300)
for (dist, cases), (left, right) in zip(SHAPES.items(), axes.reshape(-1, 2), strict=True):
    for shapes in cases:
        frozen = dist(*shapes, scale=1 / dist.median(*shapes))
        left.plot(t, frozen.pdf(t), label=", ".join(map(str, shapes)))
        right.plot(t, frozen.hazard(t))
    left.set(title=dist.name, ylim=(0, 1.5), ylabel="density")
    right.set(ylim=(0, 3), ylabel="hazard")
    left.legend(title=dist.shapes, fontsize="small", title_fontsize="small")
figure.supxlabel("age, in medians")

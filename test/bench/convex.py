"""The baselines on cvxpy with Clarabel. Prints the seconds that the solves took, and then their answers.

  convex.py RETURNS walk WINDOW LAMBDA   the plug-in portfolio of each window: its return in the next period
  convex.py RETURNS cvar MEAN...         the least CVaR at 95%, for each mean per period

Each problem is built anew, as the libraries on top of cvxpy build it for each fit.
"""

import sys
import time

import cvxpy as cp
import numpy as np

returns = np.loadtxt(sys.argv[1], delimiter=",")
periods, assets = returns.shape


def plug_in(window, risk_aversion):
    w = cp.Variable(assets, nonneg=True)
    risk = cp.quad_form(w, cp.psd_wrap(np.cov(window.T, bias=True)))
    cp.Problem(cp.Maximize(100 * (window.mean(0) @ w - risk_aversion * risk)), [cp.sum(w) == 1]).solve(cp.CLARABEL)
    return w.value


def least_cvar(mean):
    w, threshold = cp.Variable(assets, nonneg=True), cp.Variable()
    cvar = threshold + cp.sum(cp.pos(-returns @ w - threshold)) / (0.05 * periods)
    return cp.Problem(cp.Minimize(cvar), [cp.sum(w) == 1, returns.mean(0) @ w == mean]).solve(cp.CLARABEL)


started = time.perf_counter()
if sys.argv[2] == "walk":
    size = int(sys.argv[3])
    answers = [returns[t] @ plug_in(returns[t - size : t], float(sys.argv[4])) for t in range(size, periods)]
else:
    answers = [least_cvar(float(mean)) for mean in sys.argv[3:]]
print(time.perf_counter() - started, *answers)

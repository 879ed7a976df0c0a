"""Estimate DSGE models from Dynare files.

    run = dsgo.estimate("nk.mod", data=frame, seed=1)
    run.draws, run.table("irf"), run.forecast(periods=8).table("forecast")

A keyword is the program's flag of that name: ``max_draws=1000`` is ``--max-draws=1000``. True gives a bare flag, a list
repeats the flag, and a dict repeats it with NAME=VALUE. Data frames need pandas.
"""

from dsgo._program import ConvergenceWarning, DsgoError, program
from dsgo._results import Output, Run, call, estimate, read_data

__all__ = ["ConvergenceWarning", "DsgoError", "Output", "Run", "call", "estimate", "program", "read_data"]

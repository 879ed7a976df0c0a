"""Estimates the tutorial's model from a data frame, and forecasts with it. Run it in a copy of docs/tutorial."""

import dsgo

data = dsgo.read_data("czech.xlsx")  # any frame with dates and the observables will do
run = dsgo.estimate("nk.mod", data=data, seed=1)
print("converged:", run.summary["converged"])
print(run.table("posterior")[["parameter", "mean", "hpd_low", "hpd_high"]])

print("probability that phi is above 1.5:", (run.draws["phi"] > 1.5).mean())
print(run.table("irf").query("shock == 'e_i' and variable == 'inflation'").head())

forecast = run.forecast(data=dsgo.read_data("latest.csv"), periods=4, condition={"rate": [0.5, 0.5]})
print(forecast.table("forecast").query("variable == 'inflation'"))

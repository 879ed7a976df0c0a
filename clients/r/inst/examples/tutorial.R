# Estimates the tutorial's model from a data frame, and forecasts with it. Run it in a copy of docs/tutorial.

data <- dsgo::read_data("czech.xlsx") # any frame with dates and the observables will do
run <- dsgo::estimate("nk.mod", data = data, seed = 1)
print(run$summary$converged)
print(dsgo::read_table(run, "posterior")[c("parameter", "mean", "hpd_low", "hpd_high")])

cat("probability that phi is above 1.5:", mean(run$draws$phi > 1.5), "\n")
print(head(subset(dsgo::read_table(run, "irf"), shock == "e_i" & variable == "inflation")))

ahead <- dsgo::forecast(run, data = dsgo::read_data("latest.csv"), periods = 4, condition = list(rate = c(0.5, 0.5)))
print(subset(dsgo::read_table(ahead, "forecast"), variable == "inflation"))

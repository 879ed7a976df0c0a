var k c; varexo e;
model; k = 0.1*k(-1) + c + e(-2); c = 0.4*c(+2) + 0.1*k + 0.1*STEADY_STATE(k); end;
initval; k = 5; end;
ds = dseries('start.csv');
initval_file(series=ds, first_simulation_period=4);
shocks; var e; periods 1; values 1; end;
perfect_foresight_setup(periods=4); perfect_foresight_solver;

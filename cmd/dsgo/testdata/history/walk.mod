// Output is a random walk plus a cycle, so the smoother needs the diffuse start.
var y trend cycle u;
varexo e_trend e_cycle e_u;
model(linear);
  y = trend + cycle;
  trend = trend(-1) + e_trend;
  cycle = 0.7*cycle(-1) + e_cycle;
  u = 0.5*u(-1) - 0.4*cycle + e_u;
end;
shocks;
  var e_trend; stderr 0.4;
  var e_cycle; stderr 0.6;
  var e_u; stderr 0.2;
end;
varobs y u;
calib_smoother(datafile='walk_data.csv', diffuse_filter);
shock_decomposition(parameter_set=calibration, diffuse_filter, nograph);

// solve_algo=10 reads mcp tags, but only with stack_solve_algo=7.
var r y; varexo e;
model; y = 0.5*y(+1) + 0.2*y(-1) - 0.1*r + e; [mcp='r > -0.01'] r = 1.5*y; end;
shocks; var e; periods 1:2; values -0.05; end;
simul(periods=5, stack_solve_algo=7, solve_algo=10);
